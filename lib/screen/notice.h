/* Lays out a text with a key that ends it: a notification, or an alarm. For this folder only. */
#pragma once

#include "screen/overlay.h"

struct notice {
	const char *text;
	/* An alarm has these two on a line at the foot of the screen. The count may be empty. */
	const char *status;
	const char *count;
	uint32_t color; /* behind them, as 0xRRGGBB */
	overlay_key_fn *pressed;
	unsigned int serial; /* see overlay_add_key() */
	bool key_is_left;
};

/* True if the key would lie where `page` has something to touch. That may be NULL. */
bool notice_key_hides_control(const struct display_config *config, const struct page *page,
			      bool key_is_left);

/* Both set `cut` if the text does not fit. This one leaves out the key to keep the text whole. */
struct overlay *notice_lay_out(const struct display_config *config, const struct notice *notice,
			       bool *cut);
struct overlay *notice_lay_out_alarm(const struct display_config *config,
				     const struct notice *notice, bool *cut);
