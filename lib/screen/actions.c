#include "screen/actions.h"

#include <string.h>

#include "config/mistakes.h"
#include "config/registry.h"
#include "screen/add.h"
#include "screen/command.h"
#include "screen/edit.h"
#include "screen/internal.h"
#include "screen/pin.h"
#include "screen/publish.h"
#include "util/buffer.h"
#include "util/log.h"
#include "util/words.h"

json_t *action_value(const struct value *value)
{
	return value->kind == VALUE_NUMBER ? value_to_json(value)
					   : json_string(value_print(value).text);
}

static json_t *fill_in_text(const char *text, json_t *value)
{
	if (strcmp(text, VALUE_FIELD) == 0)
		return json_incref(value);

	AUTO_FREE char *encoded = json_is_string(value) ? NULL : json_dumps(value, JSON_PLAIN);
	AUTO_BUFFER out = { 0 };

	for (const char *field; (field = strstr(text, VALUE_FIELD));
	     text = field + strlen(VALUE_FIELD)) {
		buffer_add(&out, text, (size_t)(field - text));
		buffer_add_text(&out, encoded ? encoded : json_string_value(value));
	}
	buffer_add_text(&out, text);
	return json_string(buffer_text(&out));
}

json_t *action_fill_in(json_t *template, json_t *value)
{
	if (json_is_string(template))
		return fill_in_text(json_string_value(template), value);

	json_t *copy = json_copy(template);
	const char *key;
	json_t *member;

	json_object_foreach(template, key, member)
		json_object_set_new(copy, key, action_fill_in(member, value));
	for (size_t i = 0; i < json_array_size(template); i++)
		json_array_set_new(copy, i, action_fill_in(json_array_get(template, i), value));
	return copy;
}

static json_t *expand(json_t *argument, const struct value *value)
{
	json_auto_t *json = action_value(value);

	return action_fill_in(argument, json);
}

static void check_page(const struct reader *reader, const struct action_scope *scope, json_t *input)
{
	struct error error;

	if (!layout_need_page(scope->layout, NULL, input_print(input).text, &error))
		reader_fail(reader, "page", "%s", error.text);
}

static void check_value(const struct reader *reader, const struct item *target, const json_t *input)
{
	struct value value = convert_nothing(target);
	struct error error;

	if (target->internal)
		reader_fail(reader, "set", "%s is internal, and takes no commands", target->name);
	else if (convert_input(target, input, &value, &error) == CONVERSION_REFUSED)
		reader_fail(reader, "set", "%s: %s", target->name, error.text);
	/* As it was written: the lowest value that a finger can leave is no mistake. */
	mistakes_in_value(reader, target, json_object_get(reader_get(reader, "set"), target->name));
}

static void check_set(const struct reader *reader, const struct action_scope *scope, json_t *values)
{
	if (!json_is_object(values))
		reader_fail(reader, "set",
			    "expected item names and values, such as {\"lamp\": \"ON\"}");
	action_check_items(reader, "set", scope, values, check_value);
}

static void check_backlight(const struct reader *reader, const struct action_scope *scope UNUSED,
			    json_t *input)
{
	struct backlight backlight = { 0 };
	struct error error;

	if (!request_backlight(input, &backlight, &error))
		reader_fail(reader, "backlight", "%s", error.text);
	mistakes_in_value(reader, NULL, input);
}

/* Nobody need be at the panel when a rule runs, so only its ON lights a screen that is dark. */
static bool run_backlight(struct screen *screen, json_t *input, struct error *error)
{
	struct backlight backlight = screen->backlight;
	bool is_level = word_to_number(input, &(double){ 0 }) == NUMBER_OK;

	if (!screen->rules.is_running || !request_backlight(input, &backlight, error) ||
	    (backlight.on && !is_level))
		return screen_set_backlight(screen, input, error);
	backlight.on &= !backlight.stays_off;
	view_change_backlight(screen, backlight);
	return true;
}

static void check_beep(const struct reader *reader, const struct action_scope *scope, json_t *input)
{
	struct beep beep;
	struct error error;

	if (!scope->config->has_buzzer)
		reader_fail(reader, "beep", "this display has no buzzer");
	else if (!request_beep(input, &beep, &error))
		reader_fail(reader, "beep", "%s", error.text);
}

static void check_notify(const struct reader *reader, const struct action_scope *scope UNUSED,
			 json_t *input)
{
	struct notification_request notification;
	struct error error;

	if (!request_notification(input, &notification, &error))
		reader_fail(reader, "notify", "%s", error.text);
	json_decref(notification.text);
}

/* A device's text stays text, even if it looks like the JSON of a notification. */
static json_t *expand_notify(json_t *argument, const struct value *value)
{
	const char *text = json_string_value(argument);
	json_t *input = expand(argument, value);

	return text && strncmp(text, VALUE_FIELD, strlen(VALUE_FIELD)) == 0
		       ? json_pack("{so}", "text", input)
		       : input;
}

static void check_dismiss(const struct reader *reader, const struct action_scope *scope UNUSED,
			  json_t *input)
{
	char id[MAX_NOTIFICATION_ID_BYTES + 1];
	struct error error;

	if (!request_notification_id(input, id, &error))
		reader_fail(reader, "dismiss", "%s", error.text);
}

const struct action screen_actions[] = {
	{ "page", check_page, pin_turn_page, expand, .needs_trust = false },
	{ "set", check_set, screen_set_values, expand, .needs_trust = false },
	{ "add", add_check, add_run, expand, .touches_items = true },
	{ "edit", edit_check, edit_run, expand, .needs_trust = false },
	{ "backlight", check_backlight, run_backlight, expand, .needs_trust = false },
	{ "beep", check_beep, screen_beep, expand, .needs_trust = false },
	{ "notify", check_notify, screen_notify, expand_notify, .needs_trust = false },
	{ "dismiss", check_dismiss, screen_dismiss, expand, .needs_trust = false },
	{ "publish", publish_check, publish_run, publish_expand, .needs_trust = true },
	{ NULL },
};

static bool is_chosen(const struct action_list *list, json_int_t position)
{
	for (size_t i = 0; i < json_array_size(list->only); i++) {
		if (json_integer_value(json_array_get(list->only, i)) == position)
			return true;
	}
	return !list->only;
}

static bool run_verb(struct screen *screen, const struct action_list *list, const char *verb,
		     json_t *argument, json_int_t position)
{
	const struct action *action = action_find(screen->config->registry->actions, verb);
	json_auto_t *input = action->expand(argument, &list->value);
	struct error error;

	if (action->run(screen, input, &error))
		return true;
	if (list->postponed && error.code == ERROR_OFFLINE)
		json_array_append_new(list->postponed, json_integer(position));
	else if (action->run == publish_run) /* The log has said already that the broker is away. */
		return false;
	else if (list->owner)
		log_warning("%s: the \"%s\" action of \"%s\" failed: %s", screen->config->name,
			    verb, list->owner, error.text);
	else
		log_warning("%s: %s", screen->config->name, error.text);
	return true;
}

bool actions_run_list(struct screen *screen, const struct action_list *list)
{
	bool is_single = json_is_object(list->actions);
	json_int_t position = 0;
	bool all_sent = true;
	const char *verb;
	json_t *argument;

	screen->review.busy++;
	for (size_t i = 0; i < (is_single ? 1 : json_array_size(list->actions)); i++) {
		json_t *verbs = is_single ? list->actions : json_array_get(list->actions, i);

		json_object_foreach(verbs, verb, argument) {
			if (is_chosen(list, position))
				all_sent &= run_verb(screen, list, verb, argument, position);
			position++;
		}
	}
	screen->review.busy--;
	return all_sent;
}

bool actions_run(struct screen *screen, const struct item *item, enum touch_kind kind,
		 const struct value *value)
{
	struct action_list list = { item->actions[kind], item->internal ? NULL : item->name,
				    .value = *value };
	bool all_sent = actions_run_list(screen, &list);

	if (item->page->has_entities)
		all_sent &= entities_take_touch(screen, item, kind, value);
	return all_sent;
}
