/* Keeps readings and their ages across layouts and restarts. docs/architecture.md has the format.
 */
#include <string.h>

#include "json/fingerprint.h"
#include "screen/internal.h"
#include "screen/persist.h"

#define CLOCK_CHECK_INTERVAL SECONDS(5)
#define LEAST_CLOCK_STEP SECONDS(1)

/* It covers all that decides what a message means, and nothing of how that is shown. */
json_t *reading_base(const struct item *item)
{
	static const char *const kinds[] = {
		[HOLDS_NOTHING] = "",	  [HOLDS_BOOLEAN] = "boolean", [HOLDS_SCALED] = "number",
		[HOLDS_WHOLE] = "number", [HOLDS_TEXT] = "text",
	};
	const struct source *source = &item->source;

	if (!source->topic)
		return NULL;

	json_auto_t *meaning = json_pack(
		"[ss s? O? O? ff]", kinds[item->type->holds], source->topic, source->field,
		source->match, source->mapping.map, source->mapping.scale, source->mapping.offset);

	return fingerprint(meaning);
}

bool reading_is_of_item(const json_t *saved, const struct item_state *state)
{
	const json_t *base = state->reading ? state->reading->base : NULL;
	json_t *saved_base = json_object_get(saved, "base");

	return base ? json_equal(base, saved_base) : !saved_base;
}

json_t *screen_blank_reading(const struct item *item)
{
	return item->source.topic ? json_pack("{so}", "base", reading_base(item)) : NULL;
}

static json_t *save_availability(const struct reading *reading, const char *topic)
{
	json_t *saved = json_pack("{ss}", "topic", topic);

	if (reading->availability_heard)
		json_object_set_new(saved, "online", json_boolean(!reading->offline));
	if (reading->availability_heard || reading->silence.limit)
		age_save(&reading->silence, saved);
	return saved;
}

json_t *screen_save_reading(const struct screen *screen, const struct item *item)
{
	const struct reading *reading = screen->states[item->index].reading;
	const char *availability = item->source.availability.topic;

	if (!reading || (!item_has_reading(item) && !reading->heard))
		return NULL;

	json_t *saved = json_object();

	if (reading->base)
		json_object_set(saved, "base", reading->base);
	if (reading->heard)
		json_object_set_new(saved, "value", value_to_json(&reading->last));
	if (reading->heard || reading->age.limit)
		age_save(&reading->age, saved);
	if (reading->replayed)
		json_object_set_new(saved, "replayed", json_integer(reading->replayed));
	if (reading->shows_placeholder)
		json_object_set_new(saved, "placeholder", json_true());
	if (availability)
		json_object_set_new(saved, "availability",
				    save_availability(reading, availability));
	return saved;
}

static void restore_availability(struct reading *reading, const json_t *saved)
{
	const char *topic = reading->state->item->source.availability.topic;
	const char *saved_topic = json_string_value(json_object_get(saved, "topic"));
	json_t *online = json_object_get(saved, "online");

	if (!topic || !saved_topic || strcmp(topic, saved_topic) != 0)
		return;
	reading->availability_heard = online != NULL;
	reading->offline = json_is_false(online);
	age_restore(&reading->silence, saved);
}

static void restore_last(struct reading *reading, const json_t *saved)
{
	const struct item *item = reading->state->item;
	json_t *last = json_object_get(saved, "value");
	struct error unused;

	reading->heard = last != NULL;
	reading->last = convert_nothing(item);
	if (!last || convert_to_reading(item, last, &reading->last, &unused) != CONVERTED)
		reading->last.kind = VALUE_NONE;
	reading->replayed = (uint32_t)json_integer_value(json_object_get(saved, "replayed"));
	age_restore(&reading->age, saved);
}

const struct value *reading_restore(struct reading *reading, const json_t *saved, bool has_value)
{
	struct error unused;

	restore_last(reading, saved);
	restore_availability(reading, json_object_get(saved, "availability"));
	reading_work_out(reading, &unused);

	/* A saved value was set over the reading. It gives way as it would have meanwhile. */
	bool became_unknown = reading->shows_placeholder && !json_object_get(saved, "placeholder");

	return reading->shown.kind != VALUE_NONE && (!has_value || became_unknown) ? &reading->shown
										   : NULL;
}

static usec_t clock_offset(const struct screen *screen)
{
	return timers_realtime(screen->timers) - timers_now(screen->timers);
}

static void on_clock_check(void *context)
{
	struct screen *screen = context;
	usec_t step = clock_offset(screen) - screen->clock.offset;

	timer_start(&screen->clock.check, CLOCK_CHECK_INTERVAL);
	if (step > -LEAST_CLOCK_STEP && step < LEAST_CLOCK_STEP)
		return;
	screen->clock.offset += step;
	for (size_t i = 0; i < screen->layout->item_count; i++) {
		struct reading *reading = screen->states[i].reading;

		if (!reading)
			continue;
		age_follow_clock(&reading->age, step);
		age_follow_clock(&reading->silence, step);
		screen_emit(screen, &(struct screen_event){ .kind = SCREEN_READING_AGE,
							    .item = screen->states[i].item });
	}
}

void readings_init(struct screen *screen)
{
	timer_init(&screen->clock.check, screen->timers, on_clock_check, screen);
}

void readings_watch_clock(struct screen *screen)
{
	timer_stop(&screen->clock.check);
	screen->clock.offset = clock_offset(screen);
	for (size_t i = 0; i < screen->layout->item_count; i++) {
		if (item_has_reading(&screen->layout->items[i]))
			timer_start(&screen->clock.check, CLOCK_CHECK_INTERVAL);
	}
}
