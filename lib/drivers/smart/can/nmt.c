/* The display's NMT state, which is pre-operational while it is being configured. */
#include "drivers/smart/can/internal.h"

/* 2020 firmware needs 10 ms after the NMT command, which may itself have waited in a queue. */
#define NMT_SETTLE MSEC(20)

void nmt_send(struct can_display *display, enum nmt_command command)
{
	struct can_msg msg = { COB_NMT, 2, { (uint8_t)command, (uint8_t)display->settings->node } };

	/* A display that has just rebooted would now look as if it had been running all along. */
	if (command == NMT_START)
		display->smart.marker.blind_at = timers_now(display->smart.timers);
	bus_send(display->bus, &msg);
}

/* NMT has no reply. But a read was sent right behind it, and if that got through, so did it. */
static void on_nmt_delivered(struct smart *smart, const struct transfer_result *result UNUSED)
{
	configure_on_entered(smart, NULL);
	smart->configure.resume_at = timers_now(smart->timers) + NMT_SETTLE;
}

static bool enter_configure_mode(struct can_display *display)
{
	struct smart *smart = &display->smart;

	if (!is_2020_firmware(display))
		return transfer_write(smart, OBJECT_MODE, 1, MODE_CONFIGURE, configure_on_entered);
	nmt_send(display, NMT_ENTER_PRE_OPERATIONAL);
	return transfer_read(smart, OBJECT_MARKER, on_nmt_delivered) && transfer_only_once(smart);
}

static void on_left(struct smart *smart, const struct transfer_result *result)
{
	can_display_of(smart)->handshake.preoperational_beats = 0;
	configure_on_left(smart, result);
}

static bool leave_configure_mode(struct can_display *display)
{
	struct smart *smart = &display->smart;

	if (!is_2020_firmware(display))
		return transfer_write(smart, OBJECT_MODE, 1, MODE_DISPLAY, on_left);
	nmt_send(display, NMT_START);
	on_left(smart, NULL);
	smart_run_soon(smart);
	return true;
}

bool nmt_set_mode(struct smart *smart, enum display_mode mode)
{
	struct can_display *display = can_display_of(smart);

	return mode == MODE_CONFIGURE ? enter_configure_mode(display)
				      : leave_configure_mode(display);
}

/*
 * One pre-operational heartbeat may have been sent just before we left configure mode, so it only
 * causes a read-back. After a second, the display is started and everything is written again.
 */
void nmt_supervise(struct can_display *display, int state)
{
	struct smart *smart = &display->smart;
	int *beats = &display->handshake.preoperational_beats;

	if (state == NMT_OPERATIONAL || smart->configure.step != CONFIGURE_NONE) {
		/* That heartbeat may have come from a start screen, which has now ended. */
		if (*beats > 0)
			readback_soon(smart);
		*beats = 0;
	} else if (++*beats == 1) {
		readback_soon(smart);
	} else {
		*beats = 0;
		touch_before_page_shows(smart->touch);
		nmt_send(display, NMT_START);
		touch_on_page_shown(smart->touch);
		smart_replay(smart);
		smart_run_soon(smart);
	}
}
