/* The inputs of the commands that are not an item's value. Actions are checked with these too. */
#pragma once

#include "screen/panel.h"

struct backlight {
	int level; /* 1 to 100; kept while off */
	bool on;
	bool stays_off; /* a person switched it off, so a rule's level does not light it */
};

struct notification_request {
	json_t *text;				/* a string; the caller drops this reference */
	char id[MAX_NOTIFICATION_ID_BYTES + 1]; /* empty for none */
	int seconds;
	struct beep beep; /* with a count of 0 for none */
};

/* A new reference to the input, or to the JSON that it holds as text. NULL on an error. */
json_t *request_unwrap(json_t *input, struct error *error);
bool request_whole(const json_t *input, int min, int max, int *number, struct error *error);

/* `backlight` comes in as the present one. */
bool request_backlight(const json_t *input, struct backlight *backlight, struct error *error);
bool request_beep(json_t *input, struct beep *beep, struct error *error);
/* A text or a number, without the spaces around it. It may be empty. */
bool request_notification_id(const json_t *input, char id[MAX_NOTIFICATION_ID_BYTES + 1],
			     struct error *error);
bool request_notification(json_t *input, struct notification_request *notification,
			  struct error *error);
