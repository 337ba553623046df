/*
 * Lines of "VERB PAYLOAD" or "VERB ITEM PAYLOAD": every command, sources' messages, and touches,
 * pauses and the broker's absences between them.
 */
#include "screen/command.h"
#include "tests/fuzz/rig.h"

#define MOST_LINES 24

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

static bool run(struct fuzz_rig *rig, struct input line, struct error *error)
{
	AUTO_FREE char *verb = take_text(&line, ' ');
	screen_command_fn *command = find_command(verb);

	if (command) {
		json_auto_t *payload = command_payload(line.data, line.size, error);

		return payload && command(rig->screen, payload, error);
	}
	if (strcmp(verb, "reset") == 0)
		screen_reset_layout(rig->screen);
	else if (strcmp(verb, "wait") == 0)
		rig_pass(rig, MSEC(10) * take_byte(&line));
	else if (strcmp(verb, "broker") == 0)
		rig->broker_away = !rig->broker_away;
	else
		return address_item(rig->screen, verb, line, error);
	return true;
}

void fuzz_one(struct input input)
{
	struct fuzz_rig rig;

	rig_open(&rig, sample_config(SAMPLE_READINGS), NULL);
	screen_report_shown(rig.screen, 0);
	for (int i = 0; i < MOST_LINES && input.size > 0; i++) {
		uint64_t revision = screen_revision(rig.screen);
		size_t events = rig.events;
		struct error error = { 0 };

		if (run(&rig, take_until(&input, '\n'), &error))
			continue;
		require_explained(&error);
		REQUIRE(screen_revision(rig.screen) == revision && rig.events == events);
	}
	rig_close(&rig);
}
