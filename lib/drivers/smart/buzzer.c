/* The buzzer sounds when its trigger changes, so a retry must repeat the value, never flip it. */
#include "drivers/smart/internal.h"
#include "util/log.h"

#define SUB_TRIGGER 4
#define LONGEST_PAUSE SECONDS(10)

static void finish(struct smart *driver, const struct sdo_result *result)
{
	struct buzzer *buzzer = &driver->buzzer;
	usec_t length = BEEP_UNIT * buzzer->beep.count * (buzzer->beep.on + buzzer->beep.off);

	if (result->outcome != SDO_DONE)
		log_warning("%s: the display refused a beep: %s", driver->config->name,
			    sdo_abort_text(result->abort_code));
	buzzer->active = false;
	buzzer->quiet_at = timers_now(driver->timers) + MIN(length, LONGEST_PAUSE);
}

static void on_trigger_read(struct smart *driver, const struct sdo_result *result)
{
	if (result->outcome == SDO_DONE)
		driver->buzzer.trigger = transfer_number(result) == 0;
	else
		finish(driver, result);
}

/* A reboot resets the trigger, and then the same value is a change again. */
static bool pull_trigger(struct smart *driver)
{
	struct buzzer *buzzer = &driver->buzzer;

	if (buzzer->sent && audit_vouch(driver))
		return true;
	buzzer->sent = true;
	transfer_write(driver, OBJECT_BUZZER(SUB_TRIGGER), 1, (uint32_t)buzzer->trigger, finish);
	return transfer_only_once(driver);
}

bool buzzer_task(struct smart *driver)
{
	struct buzzer *buzzer = &driver->buzzer;

	if (!buzzer->active) {
		if (!screen_has_beep(driver->screen) || !driver_is_due(driver, buzzer->quiet_at))
			return false;
		buzzer->active = screen_take_beep(driver->screen, &buzzer->beep);
		buzzer->trigger = -1;
		buzzer->sent = false;
	}
	if (entry_put(driver, &buzzer->settings[0], buzzer->beep.count, NULL) ||
	    entry_put(driver, &buzzer->settings[1], buzzer->beep.on, NULL) ||
	    entry_put(driver, &buzzer->settings[2], buzzer->beep.off, NULL))
		return true;
	if (buzzer->trigger < 0)
		return transfer_read(driver, OBJECT_BUZZER(SUB_TRIGGER), on_trigger_read);
	return pull_trigger(driver);
}
