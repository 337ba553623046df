/* From silence, a reboot or a new link to a display that is known and ready to be written. */
#include <string.h>

#include "drivers/smart/internal.h"
#include "util/log.h"
#include "util/utf8.h"

#define CALL_INTERVAL SECONDS(2)
/* The factory's heartbeat period, and some. */
#define HEARTBEAT_PATIENCE MSEC(2500)
#define MAX_CANARY_LOSSES 10
#define CANARY_LOSS_MEMORY SECONDS(120)

static void enter(struct smart *driver, enum phase phase, usec_t delay)
{
	driver->phase = phase;
	if (phase == PHASE_READY)
		driver->doubted_at = timers_now(driver->timers);
	driver->handshake.step = 0;
	driver->handshake.nudged = false;
	driver->handshake.resume_at = timers_now(driver->timers) + delay;
	timer_soon(&driver->wake);
}

static void await_start(struct smart *driver)
{
	enter(driver, PHASE_STARTING,
	      MSEC(can_settings(driver->config)->start_screen_ms) + HEARTBEAT_PATIENCE);
}

void handshake_restart(struct smart *driver, enum phase phase)
{
	sdo_client_cancel(&driver->sdo);
	driver->transfer = (struct transfer){ .then = NULL };
	driver->handshake.state = -1;
	driver->handshake.strings_read = 0;
	driver_reset_shadow(driver);
	if (phase == PHASE_STARTING)
		await_start(driver);
	else
		enter(driver, phase, 0);
	screen_report_offline(driver->screen);
}

static void on_reboot(struct smart *driver)
{
	driver->counters.reboots++;
	log_info("%s: the display has restarted", driver->config->name);
	handshake_restart(driver, PHASE_STARTING);
}

/* If it is another master that keeps setting the period, replays would wear the flash out. */
void handshake_on_lost_canary(struct smart *driver)
{
	struct handshake *handshake = &driver->handshake;

	if (driver->now > handshake->canary_lost_at + CANARY_LOSS_MEMORY)
		handshake->canary_losses = 0;
	handshake->canary_lost_at = driver->now;
	if (++handshake->canary_losses == MAX_CANARY_LOSSES)
		log_warning(
			"%s: something keeps changing the heartbeat period, which is left to it "
			"from now on; a reboot may take longer to notice",
			driver->config->name);
	on_reboot(driver);
}

void handshake_greet_again(struct smart *driver)
{
	driver_forget(driver);
	if (!driver->legacy)
		enter(driver, PHASE_GREETING, 0);
}

void handshake_on_silence(struct smart *driver)
{
	const struct can_config *can = can_settings(driver->config);

	if (!driver->handshake.complained)
		log_warning("%s: node %d on %s does not answer, and is waited for; "
			    "'smartdisplayctl doctor' can tell why",
			    driver->config->name, can->node, can->device);
	driver->handshake.complained = true;
	handshake_restart(driver, PHASE_CALLING);
	driver->handshake.resume_at += CALL_INTERVAL;
}

static void audit_soon(struct smart *driver)
{
	driver->audit.due = 0;
	timer_soon(&driver->wake);
}

/* One pre-operational heartbeat may have crossed our own request to show the page. */
static void watch_state(struct smart *driver, int state)
{
	struct handshake *handshake = &driver->handshake;

	if (state == NMT_OPERATIONAL || driver->scene.mode != SCENE_SHOWING) {
		/* A start screen may just have ended. */
		if (handshake->idle_beats > 0)
			audit_soon(driver);
		handshake->idle_beats = 0;
	} else if (++handshake->idle_beats == 1) {
		audit_soon(driver);
	} else {
		handshake->idle_beats = 0;
		driver_send_nmt(driver, NMT_START);
		driver_forget(driver);
		timer_soon(&driver->wake);
	}
}

void handshake_on_heartbeat(struct smart *driver, int state)
{
	int before = driver->handshake.state;
	/* While greeting we change no state, so only a reboot does. */
	bool relapsed = driver->phase == PHASE_GREETING && before == NMT_OPERATIONAL &&
			state == NMT_PRE_OPERATIONAL;

	if (state == NMT_BOOT_UP || relapsed) {
		driver->handshake.canary_losses = 0;
		on_reboot(driver);
		return;
	}
	driver->handshake.state = state;
	if (driver->phase == PHASE_READY) {
		watch_state(driver, state);
	} else if (driver->phase == PHASE_STARTING && state == NMT_OPERATIONAL) {
		enter(driver, PHASE_GREETING, 0);
	} else if (driver->phase == PHASE_CALLING) {
		if (state == NMT_STOPPED)
			driver_send_nmt(driver, NMT_START);
		enter(driver, PHASE_CALLING, 0);
	}
}

static void on_called(struct smart *driver, const struct sdo_result *result)
{
	uint32_t period = result->outcome == SDO_DONE ? transfer_number(result) : 0;

	if (period == CANARY || period == CANARY_STORED) {
		entry_learn(&driver->canary, period);
		driver->scene.page_loaded = period == CANARY_STORED;
		enter(driver, PHASE_GREETING, 0);
	} else if (driver->handshake.state == NMT_OPERATIONAL) {
		enter(driver, PHASE_GREETING, 0);
	} else {
		await_start(driver);
	}
}

/* Older firmware may wait to be started, and a project may have turned the heartbeat off. */
static void stop_waiting(struct smart *driver)
{
	if (driver->handshake.nudged) {
		enter(driver, PHASE_GREETING, 0);
		return;
	}
	driver_send_nmt(driver, NMT_START);
	driver->handshake.nudged = true;
	driver->handshake.resume_at = driver->now + HEARTBEAT_PATIENCE;
	timer_soon(&driver->wake);
}

static void advance(struct smart *driver, const struct sdo_result *result UNUSED)
{
	driver->handshake.step++;
}

/* A reboot may have cut into our last configuring, so what reads right need not be on the screen.
 */
static void on_canary_planted(struct smart *driver, const struct sdo_result *result)
{
	driver->scene.forced |= result->outcome == SDO_DONE;
	advance(driver, result);
}

/* It comes first, so that a reboot during the rest is noticed. */
static bool plant_canary(struct smart *driver)
{
	if (driver->handshake.canary_losses >= MAX_CANARY_LOSSES)
		driver->canary.knowledge = ENTRY_REFUSED;
	return driver->canary.knowledge == ENTRY_UNKNOWN &&
	       entry_put(driver, &driver->canary, CANARY, on_canary_planted);
}

static void on_mode(struct smart *driver, const struct sdo_result *result)
{
	bool known = result->outcome == SDO_DONE;
	uint32_t mode = transfer_number(result);

	if (!known && !sdo_abort_is_final(result->abort_code))
		return;
	if (known && mode == MODE_START_SCREEN && driver->handshake.state == NMT_PRE_OPERATIONAL) {
		handshake_restart(driver, PHASE_STARTING);
		return;
	}
	driver->legacy = !known;
	/* A host that was killed while configuring leaves the screen blank. */
	if (driver->legacy)
		driver_send_nmt(driver, NMT_START);
	else if (mode == MODE_CONFIGURE)
		scene_found_blank(driver);
	advance(driver, result);
}

static bool ask_generation(struct smart *driver)
{
	return transfer_read(driver, OBJECT_MODE, on_mode);
}

static void on_slot_probed(struct smart *driver, const struct sdo_result *result)
{
	bool absent = result->outcome != SDO_DONE && sdo_abort_is_final(result->abort_code);

	driver->slot_count = absent ? BASIC_SLOTS : MAX_SLOTS;
	advance(driver, result);
}

/* The stored page may have filled slots that the configuration does not know of. */
static bool ask_slots(struct smart *driver)
{
	return transfer_read(driver, OBJECT_SLOT(BASIC_SLOTS, SUB_TYPE), on_slot_probed);
}

static void on_string(struct smart *driver, const struct sdo_result *result)
{
	struct handshake *handshake = &driver->handshake;
	char *strings[] = { handshake->name, handshake->hardware, handshake->firmware };
	char text[SDO_MAX_DATA + 1] = "";

	if (result->outcome == SDO_DONE)
		memcpy(text, result->data, result->size);
	utf8_copy_printable(strings[handshake->strings_read], sizeof(handshake->name), text);
	if (++handshake->strings_read < ARRAY_SIZE(strings))
		return;
	log_info("%s: found %s, firmware %s (%s generation, %d slots)", driver->config->name,
		 *handshake->name ? handshake->name : "a display",
		 *handshake->firmware ? handshake->firmware : "unknown",
		 driver->legacy ? "2020" : "current", driver->slot_count);
}

bool identity_task(struct smart *driver)
{
	const struct sdo_address strings[] = { OBJECT_NAME, OBJECT_HARDWARE, OBJECT_FIRMWARE };
	size_t next = driver->handshake.strings_read;

	return next < ARRAY_SIZE(strings) && transfer_read(driver, strings[next], on_string);
}

/* One that we have met before gets its screen back first, and is asked afterwards. */
static bool identify_stranger(struct smart *driver)
{
	return !*driver->handshake.firmware && identity_task(driver);
}

static void on_host_set(struct smart *driver, const struct sdo_result *result)
{
	if (result->outcome != SDO_DONE) {
		driver->touch.host_refused = true;
		log_warning("%s: the display refused host node %d (%s), so touches are polled",
			    driver->config->name, can_settings(driver->config)->host_node,
			    sdo_abort_text(result->abort_code));
	}
	advance(driver, result);
}

static bool set_host(struct smart *driver, int sub, size_t size, uint32_t base)
{
	uint32_t host_node = (uint32_t)can_settings(driver->config)->host_node;

	return host_node && !driver->legacy && !driver->touch.host_refused &&
	       transfer_write(driver, OBJECT_HOST(sub), size, base + host_node, on_host_set);
}

static bool set_host_request(struct smart *driver)
{
	/* The display must not be sent to write into another device. */
	driver->touch.host_refused = driver->now < driver->touch.host_taken_until;
	return set_host(driver, 1, 4, COB_SDO_REQUEST);
}

static bool set_host_reply(struct smart *driver)
{
	return set_host(driver, 2, 4, COB_SDO_REPLY);
}

static bool set_host_node(struct smart *driver)
{
	return set_host(driver, 3, 1, 0);
}

static void warn_of_missing_slots(const struct smart *driver)
{
	const struct layout *layout = screen_layout(driver->screen);

	for (size_t i = 0; i < layout->item_count; i++) {
		if (layout->items[i].slot < driver->slot_count)
			continue;
		log_warning("%s: this firmware has %d slots, so \"%s\" and the items after it on a "
			    "page cannot be shown",
			    driver->config->name, driver->slot_count, layout->items[i].name);
		return;
	}
}

static void become_ready(struct smart *driver)
{
	struct handshake *handshake = &driver->handshake;

	enter(driver, PHASE_READY, 0);
	handshake->complained = false;
	handshake->idle_beats = 0;
	driver->counters.replays++;
	driver->audit = (struct audit){ .due = driver->now + AUDIT_INTERVAL };
	driver->touch.mark_refusals = 0;
	touch_choose_route(driver);
	warn_of_missing_slots(driver);
}

static void greet(struct smart *driver)
{
	/* Each returns false if it has nothing to do. */
	static bool (*const steps[])(struct smart *driver) = {
		plant_canary,  ask_generation, set_host_request,  set_host_reply,
		set_host_node, ask_slots,      identify_stranger,
	};

	for (; driver->handshake.step < ARRAY_SIZE(steps); driver->handshake.step++) {
		if (steps[driver->handshake.step](driver))
			return;
	}
	become_ready(driver);
}

bool handshake_task(struct smart *driver)
{
	if (driver->phase == PHASE_READY)
		return false;
	if (driver->phase == PHASE_NO_LINK || !driver_is_due(driver, driver->handshake.resume_at))
		return true;
	if (driver->phase == PHASE_CALLING)
		transfer_read(driver, OBJECT_HEARTBEAT, on_called);
	else if (driver->phase == PHASE_STARTING)
		stop_waiting(driver);
	else
		greet(driver);
	return true;
}
