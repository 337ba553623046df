/*
 * The serial line to an slcan adapter, which at 115200 baud carries a quarter of the frames that
 * the bus does. Many USB adapters ignore the baud rate, and the kind of device does not tell which:
 * a ttyACM may end in a UART, and a pseudo-terminal in anything. So the line is put on trial.
 */
#pragma once

#include "canopen/msg.h"

enum line_verdict {
	LINE_ON_TRIAL,
	LINE_KEEPS_BAUD,
	LINE_IGNORES_BAUD,
};

struct serial_line {
	int baud; /* 0 if there is no line */
	enum line_verdict verdict;
	usec_t idle_at; /* when it will have carried all that was sent, if it keeps its baud rate */
};

/* Forgets the verdict. */
void serial_line_init(struct serial_line *line, int baud);
void serial_line_charge(struct serial_line *line, const struct can_msg *msg, usec_t now);
/* When the next transfer may start. */
usec_t serial_line_free_at(const struct serial_line *line);
/* How long that many full frames may take. */
usec_t serial_line_time(const struct serial_line *line, size_t frames);

struct line_request {
	usec_t sent_at;
	usec_t due; /* `idle_at`, once the request was charged */
};

/* The request was answered at the first try. */
void serial_line_on_answer(struct serial_line *line, struct line_request request, usec_t now);
/* A display that is there has missed a request. */
void serial_line_on_timeout(struct serial_line *line);
