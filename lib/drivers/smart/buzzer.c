/* The buzzer sounds when its trigger changes, so a retry must repeat the value, never flip it. */
#include "drivers/smart/smart.h"
#include "util/log.h"

#define SUB_TRIGGER 4
#define LONGEST_PAUSE SECONDS(10)

static void finish(struct smart *smart, const struct transfer_result *result)
{
	struct buzzer *buzzer = &smart->buzzer;
	usec_t length = BEEP_UNIT * buzzer->beep.count * (buzzer->beep.on + buzzer->beep.off);

	if (result->outcome != TRANSFER_DONE)
		log_warning("%s: the display refused a beep: %s", smart->config->name,
			    result->reason);
	buzzer->active = false;
	buzzer->quiet_at = timers_now(smart->timers) + MIN(length, LONGEST_PAUSE);
}

static void on_trigger_read(struct smart *smart, const struct transfer_result *result)
{
	if (result->outcome == TRANSFER_DONE)
		smart->buzzer.trigger = transfer_number(result) == 0;
	else
		finish(smart, result);
}

/* A reboot resets the trigger, so a retry could beep twice. Before one, the marker is read. */
static bool write_trigger(struct smart *smart)
{
	struct buzzer *buzzer = &smart->buzzer;

	if (buzzer->sent && reboot_marker_check(smart))
		return true;
	buzzer->sent = true;
	transfer_write(smart, OBJECT_BUZZER(SUB_TRIGGER), 1, (uint32_t)buzzer->trigger, finish);
	return transfer_only_once(smart);
}

bool buzzer_task(struct smart *smart)
{
	struct buzzer *buzzer = &smart->buzzer;

	if (!buzzer->active) {
		if (!screen_has_beep(smart->screen) || !smart_is_due(smart, buzzer->quiet_at))
			return false;
		buzzer->active = screen_take_beep(smart->screen, &buzzer->beep);
		buzzer->trigger = -1;
		buzzer->sent = false;
	}
	if (shadow_write(smart, &buzzer->settings[0], buzzer->beep.count, NULL) ||
	    shadow_write(smart, &buzzer->settings[1], buzzer->beep.on, NULL) ||
	    shadow_write(smart, &buzzer->settings[2], buzzer->beep.off, NULL))
		return true;
	if (buzzer->trigger < 0)
		return transfer_read(smart, OBJECT_BUZZER(SUB_TRIGGER), on_trigger_read);
	return write_trigger(smart);
}
