/* Lays out a text for people to read, such as a notification's. Every driver can show the result.
 */
#pragma once

#include "screen/overlay.h"

/* True if `line` is narrower than `width` pixels even where the estimate is somewhat too low. */
bool message_fits_width(const struct display_config *config, const struct style *style,
			const char *line, int width);
/* A text that does not fit `area` ends in dots, and `cut` is set. */
struct overlay *message_lay_out(const struct display_config *config,
				const struct notification_layout *area, const char *text,
				bool *cut);
/* Likewise, but halfway down `room`, and in at most so many lines. It has at least one. */
struct overlay *message_lay_out_within(const struct display_config *config,
				       struct notification_layout area, struct rect room,
				       int most_lines, const char *text, bool *cut);
/* True if `text` would be split in the middle of a word. */
bool message_splits_words(const struct display_config *config,
			  const struct notification_layout *area, const char *text);
