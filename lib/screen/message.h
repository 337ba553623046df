/* Lays out a text for people to read, such as a notification's. Every driver can show the result.
 */
#pragma once

#include "screen/overlay.h"

/* A text that does not fit `area` ends in dots, and `cut` is set. */
struct overlay *message_lay_out(const struct display_config *config,
				const struct notification_layout *area, const char *text,
				bool *cut);
