#include "screen/actions.h"

#include <string.h>

#include "config/registry.h"
#include "screen/command.h"
#include "screen/internal.h"
#include "util/buffer.h"
#include "util/log.h"
#include "util/words.h"

#define VALUE_FIELD "{value}"
#define MAX_UNKNOWN_ITEMS 16 /* that are reported for one "set" */

static json_t *expand_text(const char *text, const struct value *value)
{
	AUTO_BUFFER out = { 0 };

	if (value->kind == VALUE_NUMBER && strcmp(text, VALUE_FIELD) == 0)
		return value_to_json(value);
	for (const char *field; (field = strstr(text, VALUE_FIELD));
	     text = field + strlen(VALUE_FIELD)) {
		buffer_add(&out, text, (size_t)(field - text));
		buffer_add_text(&out, value_print(value).text);
	}
	buffer_add_text(&out, text);
	return json_string(buffer_text(&out));
}

/* Copies `template` with "{value}" filled in. Alone in a string, a number stays a number. */
static json_t *expand(json_t *template, const struct value *value)
{
	if (json_is_string(template))
		return expand_text(json_string_value(template), value);

	json_t *copy = json_copy(template);
	const char *key;
	json_t *member;

	json_object_foreach(template, key, member)
		json_object_set_new(copy, key, expand(member, value));
	for (size_t i = 0; i < json_array_size(template); i++)
		json_array_set_new(copy, i, expand(json_array_get(template, i), value));
	return copy;
}

static void check_page(const struct reader *reader, const struct action_scope *scope, json_t *input)
{
	struct error error;

	if (!layout_need_page(scope->layout, scope->item->page, input_print(input).text, &error))
		reader_fail(reader, "page", "%s", error.text);
}

static void check_set(const struct reader *reader, const struct action_scope *scope, json_t *values)
{
	int unknown = 0;
	const char *name;
	json_t *input;

	if (!json_is_object(values))
		reader_fail(reader, "set",
			    "expected item names and values, such as {\"lamp\": \"ON\"}");
	json_object_foreach(values, name, input) {
		struct error error;
		const struct item *target = layout_need_item(scope->layout, name, &error);

		if (!target) {
			reader_fail(reader, "set", "%s", error.text);
			/* Each costs a search for the nearest name. */
			if (++unknown == MAX_UNKNOWN_ITEMS)
				return;
			continue;
		}

		struct value value = convert_nothing(target);

		if (convert_input(target, input, &value, &error) == CONVERSION_REFUSED)
			reader_fail(reader, "set", "%s: %s", name, error.text);
	}
}

static void check_backlight(const struct reader *reader, const struct action_scope *scope UNUSED,
			    json_t *input)
{
	struct backlight backlight = { 0 };
	struct error error;

	if (!request_backlight(input, &backlight, &error))
		reader_fail(reader, "backlight", "%s", error.text);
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

static void check_publish(const struct reader *reader, const struct action_scope *scope UNUSED,
			  json_t *input UNUSED)
{
	if (!json_is_object(reader_get(reader, "publish"))) {
		reader_require(reader, "publish");
		reader_topic(reader, "publish", NULL);
		return;
	}

	struct reader message = reader_child(reader, "publish");

	reader_allow(&message, KEYS("topic", "payload", "retain"), NULL);
	reader_require(&message, "topic");
	reader_topic(&message, "topic", NULL);
	reader_bool(&message, "retain", false);
}

/* Gives the long form. Only the payload takes the value: a topic is used as it was checked. */
static json_t *expand_publish(json_t *argument, const struct value *value)
{
	json_t *template = json_object_get(argument, "payload");
	json_t *message = json_is_object(argument) ? json_copy(argument)
						   : json_pack("{sO}", "topic", argument);

	json_object_set_new(message, "payload",
			    template ? expand(template, value) : expand_text(VALUE_FIELD, value));
	return message;
}

static bool publish(struct screen *screen, json_t *message, struct error *error UNUSED)
{
	json_t *payload = json_object_get(message, "payload");
	AUTO_FREE char *encoded = json_is_string(payload) ? NULL : json_dumps(payload, JSON_PLAIN);
	struct screen_event event = {
		.kind = SCREEN_PUBLISH,
		.topic = json_string_value(json_object_get(message, "topic")),
		.payload = encoded ? encoded : json_string_value(payload),
	};

	word_to_bool(json_object_get(message, "retain"), &event.retain);
	screen_emit(screen, &event);
	return true;
}

const struct action screen_actions[] = {
	{ "page", check_page, screen_set_page, expand, .needs_trust = false },
	{ "set", check_set, screen_set_values, expand, .needs_trust = false },
	{ "backlight", check_backlight, screen_set_backlight, expand, .needs_trust = false },
	{ "beep", check_beep, screen_beep, expand, .needs_trust = false },
	{ "notify", check_notify, screen_notify, expand, .needs_trust = false },
	{ "publish", check_publish, publish, expand_publish, .needs_trust = true },
	{ NULL },
};

/* Its verbs were checked when the layout was read. */
static void run_action(struct screen *screen, const struct item *item, json_t *verbs,
		       const struct value *value)
{
	const char *verb;
	json_t *argument;

	json_object_foreach(verbs, verb, argument) {
		const struct action *action = action_find(screen->config->registry->actions, verb);
		json_auto_t *input = action->expand(argument, value);
		struct error error;

		if (!action->run(screen, input, &error))
			log_warning("%s: the \"%s\" action of \"%s\" failed: %s",
				    screen->config->name, verb, item->name, error.text);
	}
}

void actions_run(struct screen *screen, const struct item *item, enum touch_kind kind,
		 const struct value *value)
{
	json_t *actions = item->actions[kind];

	if (json_is_object(actions))
		run_action(screen, item, actions, value);
	for (size_t i = 0; i < json_array_size(actions); i++)
		run_action(screen, item, json_array_get(actions, i), value);
}
