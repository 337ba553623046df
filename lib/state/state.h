/*
 * What is kept across restarts: JSON values filed by display, section and key, and the text of
 * the snapshot and journal that hold them. docs/architecture.md describes the format.
 */
#pragma once

#include <jansson.h>

#include "util/buffer.h"
#include "util/error.h"

#define STATE_FORMAT 1

struct state;

enum state_load {
	STATE_LOADED,
	STATE_DAMAGED, /* a journal's records before the damage are loaded */
	STATE_TOO_NEW,
};

struct state *state_new(void);
void state_free(struct state *state);
/* `changed` is called after each change. An urgent one must survive a power cut from now on. */
void state_watch(struct state *state, void (*changed)(void *context, bool urgent), void *context);

/* All three are borrowed and read-only; the last two are NULL if absent. */
json_t *state_displays(const struct state *state);
json_t *state_section(const struct state *state, const char *display, const char *section);
json_t *state_get(const struct state *state, const char *display, const char *section,
		  const char *key);
/* Takes over the reference to `value`. NULL removes the key. An equal value is no change. */
void state_put(struct state *state, const char *display, const char *section, const char *key,
	       json_t *value);
/* Marks the changes so far as urgent. */
void state_hurry(struct state *state);

/* Each takes only what is newer than the state already holds. */
enum state_load state_load_snapshot(struct state *state, const char *text, size_t size,
				    struct error *error);
enum state_load state_load_journal(struct state *state, const char *text, size_t size,
				   struct error *error);

/* Appends one line with the changes since the last call. False if there were none. */
bool state_write_changes(struct state *state, struct buffer *out);
/* In place of that, where no journal is kept. */
void state_drop_changes(struct state *state);
/* Appends one line with everything. It is a snapshot, and also a journal's first line. */
void state_write_all(struct state *state, struct buffer *out);
