#include "drivers/smart/can/serial_line.h"

#include "canopen/slcan.h"
#include "util/mem.h"

/* How far ahead of the line we send: enough to cover a late timer. */
#define LEAD MSEC(2)
/* On trial it is enough to tell the two kinds apart, yet the answer to a touch is still in time. */
#define TRIAL_LEAD MSEC(40)
#define TELLING_BACKLOG MSEC(30)
#define TELLING_HEAD_START MSEC(20)

/*
 * A UART's clock is off by a few per cent. A fast one must not pass the trial for that, and a slow
 * one must not fall ever further behind after it.
 */
#define TRIAL_PERCENT 95
#define SAFE_PERCENT 104

void serial_line_init(struct serial_line *line, int baud)
{
	*line = (struct serial_line){ .baud = baud };
}

static bool takes_time(const struct serial_line *line)
{
	return line->baud && line->verdict != LINE_IGNORES_BAUD;
}

usec_t serial_line_time(const struct serial_line *line, size_t frames)
{
	return takes_time(line) ? (usec_t)frames * slcan_line_time(8, line->baud) : 0;
}

void serial_line_charge(struct serial_line *line, const struct can_msg *msg, usec_t now)
{
	if (!takes_time(line))
		return;

	int percent = line->verdict == LINE_ON_TRIAL ? TRIAL_PERCENT : SAFE_PERCENT;

	line->idle_at =
		MAX(line->idle_at, now) + slcan_line_time(msg->length, line->baud) * percent / 100;
}

usec_t serial_line_free_at(const struct serial_line *line)
{
	return line->idle_at - (line->verdict == LINE_ON_TRIAL ? TRIAL_LEAD : LEAD);
}

/* No answer can come before its request is through the line. */
void serial_line_on_answer(struct serial_line *line, struct line_request request, usec_t now)
{
	if (line->verdict != LINE_ON_TRIAL)
		return;
	if (request.due - now >= TELLING_HEAD_START) {
		line->verdict = LINE_IGNORES_BAUD;
		line->idle_at = 0;
	} else if (request.due - request.sent_at >= TELLING_BACKLOG && now >= request.due) {
		line->verdict = LINE_KEEPS_BAUD;
	}
}

/* A stray answer can win the trial for a slow line. This is how that shows. */
void serial_line_on_timeout(struct serial_line *line)
{
	if (line->verdict == LINE_IGNORES_BAUD)
		line->verdict = LINE_ON_TRIAL;
}
