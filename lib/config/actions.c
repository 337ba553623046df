/* Checks touch actions. They stay JSON, which screen/actions.c hands to the command layer. */
#include <string.h>

#include "config/pages.h"
#include "layout/convert.h"
#include "screen/actions.h"
#include "screen/request.h"

struct scope {
	const struct display_config *config;
	const struct layout *layout;
	bool trusted;
	const struct item *item;
};

static bool check_set(const struct scope *scope, json_t *values, struct error *error)
{
	const char *name;
	json_t *input;

	if (!json_is_object(values))
		return error_set(error, ERROR_INVALID_VALUE,
				 "expected item names and values, such as {\"lamp\": \"ON\"}");
	json_object_foreach(values, name, input) {
		const struct item *target = layout_need_item(scope->layout, name, error);

		if (!target)
			return false;

		struct value value = convert_nothing(target);

		if (convert_input(target, input, &value, error) == CONVERSION_REFUSED)
			return error_prefix(error, "%s", name);
	}
	return true;
}

static bool check_beep(const struct scope *scope, json_t *input, struct error *error)
{
	struct beep beep;

	if (!scope->config->has_buzzer)
		return error_set(error, ERROR_NOT_SUPPORTED, "this display has no buzzer");
	return request_beep(input, &beep, error);
}

static bool check_notify(json_t *input, struct error *error)
{
	struct notification_request notification;
	bool ok = request_notification(input, &notification, error);

	json_decref(notification.text);
	return ok;
}

static bool check_command(const struct scope *scope, const char *verb, json_t *template,
			  struct error *error)
{
	/* The lowest value stands for whatever a finger will leave. */
	struct value sample = convert_from_raw(scope->item, 0);
	json_auto_t *input = action_expand(template, &sample);
	struct backlight backlight = { 0 };

	if (strcmp(verb, "set") == 0)
		return check_set(scope, input, error);
	if (strcmp(verb, "backlight") == 0)
		return request_backlight(input, &backlight, error);
	if (strcmp(verb, "beep") == 0)
		return check_beep(scope, input, error);
	if (strcmp(verb, "notify") == 0)
		return check_notify(input, error);
	return layout_need_page(scope->layout, scope->item->page, input_print(input).text, error);
}

static void check_publish(const struct reader *action, const struct scope *scope)
{
	if (!scope->trusted)
		pages_refuse_untrusted(action, "publish");
	if (!json_is_object(reader_get(action, "publish"))) {
		reader_require(action, "publish");
		reader_topic(action, "publish", NULL);
		return;
	}

	struct reader publish = reader_child(action, "publish");

	reader_allow(&publish, KEYS("topic", "payload", "retain"), NULL);
	reader_require(&publish, "topic");
	reader_topic(&publish, "topic", NULL);
	reader_bool(&publish, "retain", false);
}

static void check_action(const struct reader *action, const struct scope *scope)
{
	struct error error;
	const char *verb;
	json_t *input;

	reader_allow(action, KEYS("page", "set", "backlight", "beep", "notify", "publish"), NULL);
	if (json_object_size(action->object) == 0)
		reader_fail(action, NULL, "expected an action, such as {\"page\": \"next\"}");
	json_object_foreach(action->object, verb, input) {
		if (!reader_ok(action))
			return;
		if (strcmp(verb, "publish") == 0)
			check_publish(action, scope);
		else if (!check_command(scope, verb, input, &error))
			reader_fail(action, verb, "%s", error.text);
	}
}

static void check_trigger(const struct reader *reader, const char *key, enum touch_kind kind,
			  const struct item_type *type)
{
	if (type->touch == TOUCH_NEVER)
		reader_fail(reader, key, "a %s cannot be touched", type->name);
	else if (type->touch == TOUCH_MOMENTARY && kind == TOUCH_CHANGE)
		reader_fail(reader, key, "a button has on_press, on_release and on_long_press");
	else if (type->touch != TOUCH_MOMENTARY && kind != TOUCH_CHANGE)
		reader_fail(reader, key, "a %s has only on_change", type->name);
}

static void check_actions(const struct reader *reader, const char *key, const struct scope *scope)
{
	if (json_is_object(reader_get(reader, key))) {
		struct reader action = reader_child(reader, key);

		check_action(&action, scope);
		return;
	}
	for (size_t i = 0; i < reader_array(reader, key, MAX_ACTIONS); i++) {
		struct reader action = reader_element(reader, key, i);

		check_action(&action, scope);
	}
}

void actions_read(const struct reader *reader, const struct display_config *config,
		  const struct layout *layout, bool trusted, struct item *item)
{
	static const char *const keys[TOUCH_KIND_COUNT] = {
		[TOUCH_PRESS] = "on_press",
		[TOUCH_RELEASE] = "on_release",
		[TOUCH_LONG_PRESS] = "on_long_press",
		[TOUCH_CHANGE] = "on_change",
	};
	const struct scope scope = { config, layout, trusted, item };

	for (enum touch_kind kind = 0; kind < TOUCH_KIND_COUNT; kind++) {
		item->actions[kind] = reader_get(reader, keys[kind]);
		if (!item->actions[kind])
			continue;
		check_trigger(reader, keys[kind], kind, item->type);
		check_actions(reader, keys[kind], &scope);
	}
}
