/* The errors that the readers of a document have found, and the keys that those have spoilt. */
#pragma once

#include <jansson.h>

#include "json/lines.h"
#include "util/error.h"
#include "util/limits.h"

struct bad_key {
	const json_t *object;
	char *key;		/* NULL if the object as a whole was blamed */
	bool unreadable;	/* so whatever else is said of it is about a fallback */
	const char *written_as; /* if it was misspelt; points into the object */
};

/* Set the first two, and leave the rest zero. */
struct report {
	struct error_list *errors; /* in the order of their lines */
	struct lines *lines;	   /* or NULL */
	size_t error_lines[MAX_ERRORS];
	struct bad_key *bad_keys;
	size_t bad_key_count;
};

void report_release(struct report *report);

bool report_has(const struct report *report, const struct error *error);
/* Returns false if there was no room, which the list then says. */
bool report_add(struct report *report, size_t line, const struct error *error);

/* Finds or adds an entry. It is valid until the next call. */
struct bad_key *report_mark(struct report *report, const json_t *object, const char *key);
/* NULL if the key is not marked, or if `report` or `object` is NULL. */
struct bad_key *report_find(const struct report *report, const json_t *object, const char *key);
