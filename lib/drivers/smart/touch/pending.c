/*
 * Touches that wait for proof that the screen is still ours. A reboot whose boot-up frame was
 * missed changes :8, and puts the stored page under the finger.
 */
#include <string.h>

#include "drivers/smart/internal.h"

/* Less than the factory's start screen, during which nothing can be touched. */
#define PROOF_LASTS (AUDIT_INTERVAL + MSEC(500))

/* No finger is this quick as a page appears: it left a button whose press we missed. */
static bool is_stray_release(const struct smart *driver, const struct slot *slot, uint16_t raw)
{
	return raw == 0 && driver->scene.mode == SCENE_LEAVING && !*slot->pressed &&
	       driver->touch.sighting_count == 0;
}

void sighting_add(struct smart *driver, struct slot *slot, uint16_t raw)
{
	struct touch_input *touch = &driver->touch;

	if (is_stray_release(driver, slot, raw)) {
		slot->value.knowledge = ENTRY_UNKNOWN;
		return;
	}
	/* If the queue is full, the newest still gets through. */
	touch->sighting_count = MIN(touch->sighting_count + 1, MAX_SIGHTINGS);
	touch->sightings[touch->sighting_count - 1] = (struct sighting){ slot, raw };
	timer_soon(&driver->wake);
}

void sighting_add_pushed(struct smart *driver, struct slot *slot, uint16_t raw)
{
	usec_t now = timers_now(driver->timers);
	usec_t start_screen = MSEC(can_settings(driver->config)->start_screen_ms);
	bool proven = now < driver->proven_at + PROOF_LASTS &&
		      driver->proven_at > driver->doubted_at + start_screen;

	if (proven && driver->touch.sighting_count == 0 && !is_stray_release(driver, slot, raw))
		touch_report(driver, slot, raw);
	else
		sighting_add(driver, slot, raw);
}

static void report_sightings(struct smart *driver, size_t count)
{
	struct touch_input *touch = &driver->touch;

	for (size_t i = 0; i < count; i++)
		touch_report(driver, touch->sightings[i].slot, touch->sightings[i].raw);
	touch->sighting_count -= count;
	memmove(touch->sightings, touch->sightings + count,
		touch->sighting_count * sizeof(*touch->sightings));
}

static void on_confirmed(struct smart *driver, const struct sdo_result *result)
{
	if (audit_canary(driver, result))
		report_sightings(driver, driver->touch.being_confirmed);
}

bool confirm_task(struct smart *driver)
{
	struct touch_input *touch = &driver->touch;

	if (driver->canary.knowledge == ENTRY_REFUSED)
		report_sightings(driver, touch->sighting_count);
	touch->being_confirmed = touch->sighting_count;
	return touch->sighting_count > 0 && transfer_read(driver, OBJECT_HEARTBEAT, on_confirmed);
}
