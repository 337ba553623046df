/*
 * The one command layer, shared by MQTT, D-Bus, bindings and touch actions.
 *
 * An input is a borrowed JSON value. A string is read as a person would mean it, so a bare MQTT
 * payload needs no more than command_payload(). A refused command changes nothing.
 */
#pragma once

#include "screen/screen.h"
#include "util/error.h"

/* The shape that all the commands with one input share. */
typedef bool screen_command_fn(struct screen *screen, json_t *input, struct error *error);

/* Refuses a payload that is over the limit. */
bool command_check_size(size_t size, struct error *error);
/* Wraps bytes as a string input. Returns a new reference, or NULL if they are not text. */
json_t *command_payload(const void *payload, size_t size, struct error *error);

/* NULL, with an error that suggests the nearest name, if there is no such item. */
const struct item *screen_find_item(const struct screen *screen, const char *name,
				    struct error *error);

bool screen_set_value(struct screen *screen, const char *name, json_t *input, struct error *error);
/* An object of item names and values, or its JSON text. */
bool screen_set_values(struct screen *screen, json_t *input, struct error *error);
/* A page's name, "next" or "previous". */
bool screen_set_page(struct screen *screen, json_t *input, struct error *error);
/* 0 to 100, or ON, OFF or TOGGLE, which keep the level. */
bool screen_set_backlight(struct screen *screen, json_t *input, struct error *error);
/* A number, which stays with the current page. */
bool screen_set_background(struct screen *screen, json_t *input, struct error *error);
/* A count, or {"count", "on", "off"} as an object or JSON text. */
bool screen_beep(struct screen *screen, json_t *input, struct error *error);
/* Text, or {"text", "seconds", "beep", "id"} as an object or JSON text. 0 seconds is the default.
 */
bool screen_notify(struct screen *screen, json_t *input, struct error *error);
/* The id of a notification, or an empty text for the one that is showing. */
bool screen_dismiss(struct screen *screen, json_t *input, struct error *error);
/* {"pages", "rules", "alarms"} as an object or JSON text. */
bool screen_set_layout(struct screen *screen, json_t *input, struct error *error);
/* Returns to the configuration file's pages. */
void screen_reset_layout(struct screen *screen);
/* Writes the whole screen again. */
void screen_replay(struct screen *screen);

struct source_message {
	const void *payload;
	size_t size;
	bool replayed;	      /* by the broker, from its store */
	bool is_availability; /* it came on that topic of the source */
};

/* Returns false for a fault that is to be reported. One that only repeats is not. */
bool screen_feed(struct screen *screen, const struct item *item,
		 const struct source_message *message, struct error *error);
/*
 * Call it once a message has been fed to all its items, so that rules and alarms miss no value
 * that the next message replaces. Commands and touches do so themselves.
 */
void screen_review(struct screen *screen);
/* Messages on the sources' topics may have been missed. */
void screen_note_reconnect(struct screen *screen);
/* The broker has the layout's subscriptions, and takes messages. */
void screen_note_subscribed(struct screen *screen);
/* The broker or the display may be back, so the actions that wait for one are tried again. */
void screen_retry_rules(struct screen *screen);
