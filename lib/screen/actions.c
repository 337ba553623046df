#include "screen/actions.h"

#include <string.h>

#include "screen/command.h"
#include "screen/internal.h"
#include "util/buffer.h"
#include "util/log.h"
#include "util/words.h"

#define MARK "{value}"

static json_t *expand_text(const char *text, const struct value *value)
{
	AUTO_BUFFER out = { 0 };

	if (value->kind == VALUE_NUMBER && strcmp(text, MARK) == 0)
		return value_to_json(value);
	for (const char *mark; (mark = strstr(text, MARK)); text = mark + strlen(MARK)) {
		buffer_add(&out, text, (size_t)(mark - text));
		buffer_add_text(&out, value_print(value).text);
	}
	buffer_add_text(&out, text);
	return json_string(buffer_text(&out));
}

json_t *action_expand(json_t *template, const struct value *value)
{
	if (json_is_string(template))
		return expand_text(json_string_value(template), value);

	json_t *copy = json_copy(template);
	const char *key;
	json_t *member;

	json_object_foreach(template, key, member)
		json_object_set_new(copy, key, action_expand(member, value));
	for (size_t i = 0; i < json_array_size(template); i++)
		json_array_set_new(copy, i, action_expand(json_array_get(template, i), value));
	return copy;
}

static void publish(struct screen *screen, json_t *request, const struct value *value)
{
	json_t *topic = json_is_object(request) ? json_object_get(request, "topic") : request;
	json_t *template = json_object_get(request, "payload");
	json_auto_t *payload = template ? action_expand(template, value) : expand_text(MARK, value);
	AUTO_FREE char *encoded = json_is_string(payload) ? NULL : json_dumps(payload, JSON_PLAIN);
	struct screen_event event = {
		.kind = SCREEN_PUBLISH,
		.topic = json_string_value(topic),
		.payload = encoded ? encoded : json_string_value(payload),
	};

	word_to_bool(json_object_get(request, "retain"), &event.retain);
	screen_emit(screen, &event);
}

static screen_command_fn *find_command(const char *verb)
{
	static const struct {
		const char *verb;
		screen_command_fn *run;
	} commands[] = {
		{ "page", screen_set_page }, { "set", screen_set_values },
		{ "beep", screen_beep },     { "backlight", screen_set_backlight },
		{ "notify", screen_notify },
	};

	for (size_t i = 0; i < ARRAY_SIZE(commands); i++) {
		if (strcmp(commands[i].verb, verb) == 0)
			return commands[i].run;
	}
	return NULL;
}

static void run_action(struct screen *screen, const struct item *item, json_t *action,
		       const struct value *value)
{
	const char *verb;
	json_t *template;

	json_object_foreach(action, verb, template) {
		screen_command_fn *command = find_command(verb);
		struct error error;

		if (!command) {
			publish(screen, template, value);
			continue;
		}

		json_auto_t *input = action_expand(template, value);

		if (!command(screen, input, &error))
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
