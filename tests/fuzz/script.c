#include "tests/fuzz/script.h"

#include "screen/alarms.h"
#include "screen/command.h"

static screen_command_fn *find_command(const char *verb)
{
	static const struct {
		const char *verb;
		screen_command_fn *run;
	} commands[] = {
		{ "set", screen_set_values },
		{ "page", screen_set_page },
		{ "backlight", screen_set_backlight },
		{ "background", screen_set_background },
		{ "buzzer", screen_beep },
		{ "notify", screen_notify },
		{ "layout", screen_set_layout },
		{ "dismiss", screen_dismiss },
		{ "acknowledge", screen_acknowledge },
	};

	for (size_t i = 0; i < ARRAY_SIZE(commands); i++) {
		if (strcmp(commands[i].verb, verb) == 0)
			return commands[i].run;
	}
	return NULL;
}

static void feed(struct screen *screen, const struct item *item, struct source_message message)
{
	struct error error = { 0 };

	if (!(message.is_availability ? item->source.availability.topic : item->source.topic))
		return;
	if (!screen_feed(screen, item, &message, &error))
		require_explained(&error);

	/* The same message from the broker's store is no news. */
	struct value reading = *screen_reading(screen, item);
	usec_t age = screen_reading_age(screen, item);

	message.replayed = true;
	screen_feed(screen, item, &message, &error);
	REQUIRE(value_equal(&reading, screen_reading(screen, item)));
	REQUIRE(age == screen_reading_age(screen, item));
	screen_review(screen);
}

static bool address_item(struct screen *screen, const char *verb, struct input line,
			 struct error *error)
{
	AUTO_FREE char *name = take_text(&line, ' ');
	const struct item *item = screen_find_item(screen, name, error);

	if (!item)
		return false;
	if (strcmp(verb, "feed") == 0 || strcmp(verb, "replay") == 0 ||
	    strcmp(verb, "alive") == 0) {
		feed(screen, item,
		     (struct source_message){ line.data, line.size, verb[0] == 'r',
					      verb[0] == 'a' });
		return true;
	}
	if (strcmp(verb, "touch") == 0) {
		screen_report_touch(screen, name, (uint8_t)(take_byte(&line) - '0'));
		return true;
	}

	json_auto_t *payload = command_payload(line.data, line.size, error);

	return payload && screen_set_value(screen, name, payload, error);
}

/* A message for a condition's own source, whose item has no name that a script could know. */
static void hear(struct screen *screen, struct input line)
{
	const struct layout *layout = screen_layout(screen);
	size_t from_end = (uint8_t)(take_byte(&line) - '0');

	take_byte(&line);
	if (from_end < layout->item_count)
		feed(screen, &layout->items[layout->item_count - 1 - from_end],
		     (struct source_message){ line.data, line.size, .replayed = false });
}

/* A finger on the view's item at that position, which may be an overlay's key. */
static void tap(struct screen *screen, size_t position)
{
	const struct page *page = screen_view(screen).page;

	if (!page || page->item_count == 0)
		return;

	AUTO_FREE char *name = xstrdup(page->items[position % page->item_count].name);

	screen_report_touch(screen, name, 1);
	screen_report_touch(screen, name, 0);
}

static void toggle_broker(struct fuzz_rig *rig)
{
	rig->broker_away = !rig->broker_away;
	if (!rig->broker_away)
		screen_note_subscribed(rig->screen);
}

static void toggle_display(struct screen *screen)
{
	if (screen_is_online(screen))
		screen_report_offline(screen);
	else
		screen_report_shown(screen, screen_revision(screen));
}

/* What happens around the daemon. False if the verb is none of these. */
static bool happen(struct fuzz_rig *rig, const char *verb, struct input line)
{
	if (strcmp(verb, "reset") == 0) {
		screen_reset_layout(rig->screen);
	} else if (strcmp(verb, "wait") == 0) {
		rig_pass(rig, MSEC(10) * take_byte(&line));
	} else if (strcmp(verb, "sleep") == 0) {
		rig_pass(rig, SECONDS(take_byte(&line)));
	} else if (strcmp(verb, "broker") == 0) {
		toggle_broker(rig);
	} else if (strcmp(verb, "display") == 0) {
		toggle_display(rig->screen);
	} else if (strcmp(verb, "hear") == 0) {
		hear(rig->screen, line);
	} else if (strcmp(verb, "tap") == 0) {
		while (line.size > 0)
			tap(rig->screen, (uint8_t)(take_byte(&line) - '0'));
	} else {
		return false;
	}
	return true;
}

static bool run(struct fuzz_rig *rig, struct input line, struct error *error)
{
	AUTO_FREE char *verb = take_text(&line, ' ');
	screen_command_fn *command = find_command(verb);

	if (!command)
		return happen(rig, verb, line) || address_item(rig->screen, verb, line, error);

	json_auto_t *payload = command_payload(line.data, line.size, error);

	return payload && command(rig->screen, payload, error);
}

void script_run_line(struct fuzz_rig *rig, struct input line)
{
	uint64_t revision = screen_revision(rig->screen);
	size_t events = rig->events;
	struct error error = { 0 };

	if (run(rig, line, &error))
		return;
	require_explained(&error);
	REQUIRE(screen_revision(rig->screen) == revision && rig->events == events);
}
