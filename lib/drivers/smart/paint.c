/* What needs no mode change: values, text, the clock and the backlight. */
#include <string.h>

#include "drivers/smart/encode.h"
#include "drivers/smart/internal.h"
#include "util/log.h"

#define CLOCK_REFRESH SECONDS(3600)
/* Each write may wear the flash, and a slider can ask for twenty a second. */
#define LIGHT_INTERVAL MSEC(500)

void paint_slot_later(struct smart *driver, const struct slot *slot)
{
	driver->painter.pending |= SLOT_BIT(slot->number);
}

void paint_all_later(struct smart *driver)
{
	driver->painter.pending = UINT64_MAX;
}

static void drop_sample(struct slot *slot)
{
	memmove(slot->samples, slot->samples + 1, --slot->sample_count * sizeof(*slot->samples));
}

void paint_add_sample(struct smart *driver, struct slot *slot)
{
	if (driver->phase != PHASE_READY)
		return;
	if (slot->sample_count == MAX_SAMPLES)
		drop_sample(slot);
	slot->samples[slot->sample_count++] = screen_raw(driver->screen, slot->item);
	paint_slot_later(driver, slot);
}

/* Ends the slot's turn. If it has changed meanwhile, it is in the next round. */
static void on_painted(struct smart *driver, const struct sdo_result *result)
{
	driver->painter.round &= ~SLOT_BIT(transfer_slot(driver, result)->number);
	driver->painter.samples_sent = 0;
}

static bool paint_text(struct smart *driver, struct slot *slot)
{
	uint8_t bytes[TEXT_BYTES];
	size_t size = smart_encode_text(screen_value(driver->screen, slot->item)->text,
					can_settings(driver->config)->text_encoding, bytes);

	slot->clock_set_at = 0;
	return entry_put_bytes(driver, &slot->text, bytes, size, on_painted);
}

/* It jumps with daylight saving, a new time zone or a step of the host's clock. */
static int64_t local_offset(const struct smart *driver, struct tm *local)
{
	timers_local_time(driver->timers, local);

	struct tm scratch = *local;

	return timegm(&scratch) - driver->now / SECONDS(1);
}

static bool paint_clock(struct smart *driver, struct slot *slot)
{
	uint8_t bytes[TEXT_BYTES];
	struct tm local;

	if (slot->clock_set_at && slot->text.knowledge != ENTRY_UNKNOWN)
		return false;
	slot->clock_offset = local_offset(driver, &local);
	slot->clock_set_at = driver->now;
	slot->text.knowledge = ENTRY_UNKNOWN;
	return entry_put_bytes(driver, &slot->text, bytes, smart_encode_time(&local, bytes),
			       on_painted);
}

void paint_check_clocks(struct smart *driver)
{
	for (struct slot *slot = driver->slots; slot < driver->slots + MAX_SLOTS; slot++) {
		struct tm local;

		if (!slot->item || slot->item->type->id != ITEM_CLOCK || !slot->clock_set_at)
			continue;
		if (driver->now - slot->clock_set_at < CLOCK_REFRESH &&
		    llabs(local_offset(driver, &local) - slot->clock_offset) < 2)
			continue;
		slot->clock_set_at = 0;
		paint_slot_later(driver, slot);
	}
}

static bool put_value(struct smart *driver, struct slot *slot, uint16_t raw, then_fn *then)
{
	if (!entry_put(driver, &slot->value, raw, then))
		return false;
	slot->peeked = false;
	slot->press_reading = PRESS_UNREAD;
	slot->written = raw;
	driver->pdo.missed &= ~SLOT_BIT(slot->number);
	return true;
}

static bool paint_samples(struct smart *driver, struct slot *slot)
{
	while (slot->sample_count > 0) {
		uint16_t raw = slot->samples[0];
		bool last = ++driver->painter.samples_sent >= MAX_SAMPLES;

		drop_sample(slot);
		if (put_value(driver, slot, raw, last ? on_painted : NULL))
			return true;
	}
	return false;
}

/* A write could drag the item from under the finger. One that the model refused is put back. */
static bool is_held(struct smart *driver, const struct slot *slot, uint16_t raw)
{
	bool put_back = slot->owner_touch == TOUCH_LATCHING && raw != slot->touched_raw;

	return slot->touched && !put_back && driver->now < slot->touched_at + TOUCH_HOLD;
}

static bool paint_value(struct smart *driver, struct slot *slot)
{
	uint16_t raw = screen_raw(driver->screen, slot->item);

	if (is_held(driver, slot, raw)) {
		driver->painter.held |= SLOT_BIT(slot->number);
		return false;
	}
	if (poll_check_mark(driver, slot))
		return true;
	/* :7 first catches up with the finger, in case the firmware only draws a change of it. */
	if (slot->touched && put_value(driver, slot, slot->touched_raw, NULL))
		return true;
	slot->touched = false;
	if (paint_samples(driver, slot) || poll_mark(driver, slot, raw))
		return true;
	if (!entry_is(&slot->value, raw) && pdo_carries(driver, slot))
		return pdo_send(driver, slot);
	return put_value(driver, slot, raw, on_painted);
}

static bool paint_slot(struct smart *driver, struct slot *slot)
{
	if (!slot->item || slot->number >= driver->slot_count)
		return false;
	if (slot->item->type->id == ITEM_TEXT)
		return paint_text(driver, slot);
	if (slot->item->type->id == ITEM_CLOCK)
		return paint_clock(driver, slot);
	return paint_value(driver, slot);
}

static bool continue_round(struct smart *driver)
{
	struct painter *painter = &driver->painter;

	for (; painter->round; painter->round &= painter->round - 1) {
		if (paint_slot(driver, &driver->slots[__builtin_ctzll(painter->round)]))
			return true;
		painter->samples_sent = 0;
	}
	return false;
}

static void release_held(struct smart *driver)
{
	struct painter *painter = &driver->painter;

	for (uint64_t rest = painter->held; rest; rest &= rest - 1) {
		const struct slot *slot = &driver->slots[__builtin_ctzll(rest)];

		if (driver_is_due(driver, slot->touched_at + TOUCH_HOLD)) {
			painter->held &= ~SLOT_BIT(slot->number);
			paint_slot_later(driver, slot);
		}
	}
}

static bool begin_round(struct smart *driver)
{
	struct painter *painter = &driver->painter;
	uint64_t revision = screen_revision(driver->screen);

	release_held(driver);
	if (!painter->pending && revision == painter->revision &&
	    !(painter->light_waits && driver_is_due(driver, painter->light_due)))
		return false;
	painter->round = painter->pending;
	painter->pending = 0;
	painter->revision = revision;
	painter->in_round = true;
	painter->lit = false;
	return true;
}

static void on_lit(struct smart *driver, const struct sdo_result *result UNUSED)
{
	driver->painter.lit = true;
	driver->painter.light_due = driver->now + LIGHT_INTERVAL;
}

static bool paint_backlight(struct smart *driver)
{
	struct painter *painter = &driver->painter;
	uint32_t level = (uint32_t)driver->view.backlight;

	if (painter->lit)
		return false;
	if (entry_fetch(driver, &painter->backlight))
		return true;
	/* A dark screen wakes at once. */
	painter->light_waits = !entry_is(&painter->backlight, level) &&
			       !entry_is(&painter->backlight, 0) &&
			       driver->now < painter->light_due;
	return !painter->light_waits && entry_put(driver, &painter->backlight, level, on_lit);
}

bool paint_task(struct smart *driver)
{
	struct painter *painter = &driver->painter;

	while (painter->in_round || begin_round(driver)) {
		if (continue_round(driver) || paint_backlight(driver) || pdo_check(driver))
			return true;
		painter->in_round = false;
		if (driver->pdo.unchecked || painter->light_waits)
			continue;
		if (!screen_is_online(driver->screen))
			log_info("%s: online", driver->config->name);
		screen_report_shown(driver->screen, painter->revision);
	}
	return false;
}
