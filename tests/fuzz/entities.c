/*
 * A digit that picks the display, then lines of "set LIST", "update ENTITY", "touch N", "wait N"
 * and "forget". Whatever the states say, the panel calls only what is in the list.
 */
#include "screen/command.h"
#include "screen/entities.h"
#include "tests/fuzz/rig.h"

#define MOST_LINES 16

struct watcher {
	struct screen_observer observer;
	const struct screen *screen;
};

static bool is_listed(const struct screen *screen, const json_t *id)
{
	json_auto_t *saved = screen_save_entities(screen);
	json_t *list = json_object_get(saved, "entities");

	for (size_t i = 0; i < json_array_size(list); i++) {
		if (json_equal(json_object_get(json_array_get(list, i), "entity_id"), id))
			return true;
	}
	return false;
}

static void on_event(struct screen_observer *observer, const struct screen_event *event)
{
	struct watcher *watcher = CONTAINER_OF(observer, struct watcher, observer);

	REQUIRE(!event->item || !event->item->page->has_entities);
	if (event->kind != SCREEN_CALL)
		return;

	json_auto_t *call = json_loads(event->payload, 0, NULL);
	const char *action = "";
	const char *id = "";
	json_t *data = NULL;

	REQUIRE(json_unpack(call, "{ss ss so!}", "action", &action, "entity_id", &id, "data",
			    &data) == 0);
	REQUIRE(is_listed(watcher->screen, json_object_get(call, "entity_id")));
	REQUIRE(strncmp(action, id, strcspn(id, ".") + 1) == 0 && json_is_object(data));
}

static bool starts_with(const char *text, const char *start)
{
	return strncmp(text, start, strlen(start)) == 0;
}

static void send(struct screen *screen, screen_command_fn *command, struct input line)
{
	struct error error = { 0 };
	json_auto_t *payload = command_payload(line.data, line.size, &error);
	json_auto_t *before = screen_save_entities(screen);

	if (payload && command(screen, payload, &error))
		return;
	require_explained(&error);
	/* No entity may make a card that is refused. Only an unknown key can look like that. */
	REQUIRE((!starts_with(error.text, "pages[") && !starts_with(error.text, "pages:")) ||
		strstr(error.text, "unknown key"));

	json_auto_t *after = screen_save_entities(screen);

	REQUIRE(strstr(error.text, "took the list") || before == after ||
		json_equal(before, after));
}

static void touch(struct screen *screen, struct input line)
{
	const struct page *page = screen_view(screen).page;

	if (!page || page->item_count == 0)
		return;

	AUTO_FREE char *name =
		xstrdup(page->items[(uint8_t)(take_byte(&line) - '0') % page->item_count].name);

	screen_report_touch(screen, name, line.size > 0 ? take_byte(&line) : 1);
	screen_report_press_cut(screen, name);
}

static void run(struct fuzz_rig *rig, struct input line)
{
	AUTO_FREE char *verb = take_text(&line, ' ');
	json_auto_t *next = json_string("next");
	struct error error;

	if (strcmp(verb, "set") == 0)
		send(rig->screen, screen_set_entities, line);
	else if (strcmp(verb, "update") == 0)
		send(rig->screen, screen_update_entity, line);
	else if (strcmp(verb, "touch") == 0)
		touch(rig->screen, line);
	else if (strcmp(verb, "wait") == 0)
		rig_pass(rig, MSEC(10) * take_byte(&line));
	else if (strcmp(verb, "forget") == 0)
		screen_forget_entity_states(rig->screen);
	else
		screen_set_page(rig->screen, next, &error);
}

void fuzz_one(struct input input)
{
	const struct display_config *config = take_sample(&input);
	struct fuzz_rig rig;

	rig_open(&rig, config, NULL);

	struct watcher watcher = { { .notify = on_event }, rig.screen };

	screen_observe(rig.screen, &watcher.observer);
	screen_report_shown(rig.screen, 0);
	for (int i = 0; i < MOST_LINES && input.size > 0; i++)
		run(&rig, take_until(&input, '\n'));
	require_sound_layout(config, screen_layout(rig.screen));
	rig_close(&rig);
}
