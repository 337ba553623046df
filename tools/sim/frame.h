/* CAN frames as text. */
#pragma once

#include <stdbool.h>

#include "canopen/msg.h"
#include "util/buffer.h"

#define FRAME_TEXT_SIZE sizeof("7FF#0011223344556677")

/* As candump and cansend write it: 67B#2B00200764000000. */
void frame_format(const struct can_msg *msg, char out[FRAME_TEXT_SIZE]);
bool frame_parse(const char *text, struct can_msg *out);

/* What it means to a Smart Display or its host, such as "write slot 0 value = 100". */
void frame_describe(const struct can_msg *msg, bool from_display, struct buffer *out);
