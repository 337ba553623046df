/* Shows and sounds the alarms that wait to be acknowledged. For this folder only. */
#pragma once

#include "screen/overlay.h"

struct alarm_page {
	struct overlay *overlay;	/* NULL while none waits */
	char name[MAX_NAME_LENGTH + 1]; /* of the alarm that it shows */
	char *words;			/* all that it says */
	unsigned int serial;		/* of its key */
	bool key_is_left;
	size_t count;	    /* how many were waiting when it was made */
	struct timer turn;  /* runs until another of the same priority may take its place */
	struct timer sound; /* runs until the buzzer may sound again */
};

void alarm_page_init(struct screen *screen);
void alarm_page_release(struct screen *screen);
/* An alarm's state, the layout or the display's presence has changed. */
void alarm_page_follow(struct screen *screen);
