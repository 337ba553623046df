#include "tools/sim/adapter.h"

#include <stdio.h>
#include <string.h>

#include "tools/sim/frame.h"
#include "tools/sim/pacer.h"
#include "tools/sim/pty.h"

#define DONE "\r"
#define REFUSED "\a"

struct adapter {
	const struct adapter_settings *settings;
	struct sim_pty *pty;
	can_send_fn *to_bus;
	void *context;
	char line[32];
	size_t length;
	int bitrate;
	bool open;
	bool listen_only;
	bool jammed;
	bool polled;
	struct pacer from_host; /* the two directions of the serial line */
	struct pacer to_host;
};

bool adapter_is_on_bus(const struct adapter *adapter)
{
	return adapter->open && !adapter->jammed && adapter->bitrate == adapter->settings->bitrate;
}

/* Hands the frame on once its letter, identifier, length, data and CR are through the line. */
static void cross_line(struct adapter *adapter, struct pacer *direction, const struct can_msg *msg)
{
	int baud = adapter->settings->baud;

	if (baud)
		pacer_add(direction, NULL, msg, SECONDS(10 * (6 + 2 * msg->length)) / baud);
	else
		direction->deliver(adapter, NULL, msg);
}

static void reach_bus(void *context, const void *sender UNUSED, const struct can_msg *msg)
{
	struct adapter *adapter = context;

	adapter->to_bus(adapter->context, msg);
}

static void reach_host(void *context, const void *sender UNUSED, const struct can_msg *msg)
{
	struct adapter *adapter = context;
	char line[sizeof(adapter->line)] = "t";

	frame_format(msg, &line[1]);
	line[4] = (char)('0' + msg->length);

	size_t length = strlen(line);

	if (adapter->settings->timestamps)
		length += snprintf(&line[length], sizeof(line) - length, "%04X",
				   (unsigned int)(monotonic_now() / MSEC(1) % 60000));
	line[length++] = '\r';
	sim_pty_write(adapter->pty, line, length);
}

static const char *transmit(struct adapter *adapter, const char *line)
{
	char text[sizeof(adapter->line)];
	struct can_msg msg;

	if (!adapter->open || adapter->listen_only || strlen(line) < 5)
		return REFUSED;
	snprintf(text, sizeof(text), "%.3s#%s", line + 1, line + 5);
	if (!frame_parse(text, &msg) || line[4] != '0' + msg.length)
		return REFUSED;
	if (adapter_is_on_bus(adapter))
		cross_line(adapter, &adapter->from_host, &msg);
	return adapter->settings->answers == ANSWER_Z && !adapter->polled ? "z" DONE : DONE;
}

static const char *set_bitrate(struct adapter *adapter, const char *line)
{
	static const int kilobits[] = { 10, 20, 50, 100, 125, 250, 500, 800, 1000 };

	if (adapter->open || line[1] < '0' || line[1] > '8' || line[2] != '\0')
		return REFUSED;
	adapter->bitrate = 1000 * kilobits[line[1] - '0'];
	return DONE;
}

static const char *obey(struct adapter *adapter, const char *line)
{
	bool was_open = adapter->open;

	switch (line[0]) {
	case 't':
		return transmit(adapter, line);
	case 'S':
		return set_bitrate(adapter, line);
	case 'O':
	case 'L':
		if (was_open || adapter->bitrate == 0)
			return REFUSED;
		adapter->open = true;
		adapter->listen_only = line[0] == 'L';
		return DONE;
	case 'C':
		adapter->open = adapter->jammed = false;
		return was_open ? DONE : REFUSED;
	case 'X':
		if (was_open || !adapter->settings->polled)
			return REFUSED;
		adapter->polled = line[1] != '1';
		return DONE;
	case 'F':
		return adapter->jammed ? "F80" DONE : "F00" DONE;
	case 'V':
		return "V1010" DONE;
	default:
		return line[0] == '\0' ? DONE : REFUSED;
	}
}

static void finish_line(struct adapter *adapter)
{
	adapter->line[adapter->length] = '\0';
	adapter->length = 0;

	const char *answer = obey(adapter, adapter->line);

	if (adapter->settings->answers != ANSWER_NOTHING)
		sim_pty_write(adapter->pty, answer, strlen(answer));
}

static void on_received(void *context, const uint8_t *bytes, size_t size)
{
	struct adapter *adapter = context;

	for (size_t i = 0; i < size; i++) {
		if (bytes[i] == '\r')
			finish_line(adapter);
		else if (adapter->length < sizeof(adapter->line) - 1)
			adapter->line[adapter->length++] = (char)bytes[i];
	}
}

static void on_hung_up(void *context)
{
	struct adapter *adapter = context;

	adapter->open = adapter->jammed = false;
	adapter->length = 0;
}

struct adapter *adapter_new(struct loop *loop, const char *path,
			    const struct adapter_settings *settings, can_send_fn *to_bus,
			    void *context, struct error *error)
{
	static const struct sim_pty_events events = { on_received, on_hung_up };
	struct adapter *adapter = xcalloc(1, sizeof(*adapter));

	*adapter = (struct adapter){ .settings = settings, .to_bus = to_bus, .context = context };
	adapter->polled = settings->polled;
	pacer_init(&adapter->from_host, loop_timers(loop), reach_bus, adapter);
	pacer_init(&adapter->to_host, loop_timers(loop), reach_host, adapter);
	adapter->pty = sim_pty_new(loop, path, &events, adapter, error);
	if (!adapter->pty) {
		free(adapter);
		return NULL;
	}
	return adapter;
}

void adapter_free(struct adapter *adapter)
{
	if (!adapter)
		return;
	pacer_release(&adapter->from_host);
	pacer_release(&adapter->to_host);
	sim_pty_free(adapter->pty);
	free(adapter);
}

void adapter_to_host(struct adapter *adapter, const struct can_msg *msg)
{
	if (adapter_is_on_bus(adapter) && !adapter->polled)
		cross_line(adapter, &adapter->to_host, msg);
}

void adapter_jam(struct adapter *adapter)
{
	adapter->jammed = true;
}
