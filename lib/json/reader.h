/*
 * Reads checked settings out of a JSON object.
 *
 * The first error sticks and names its path; later calls then return their fallback. So read
 * everything in a row, and ask reader_ok() once.
 */
#pragma once

#include <jansson.h>

#include "util/error.h"

#define KEYS(...) ((const char *const[]){ __VA_ARGS__, NULL })

/* What the readers of one document share. */
struct reader_status {
	struct error *error;
	enum error_code code;
	bool failed;
};

struct reader {
	struct reader_status *status;
	const struct reader *parent; /* must outlive this one */
	const char *key;	     /* in the parent */
	long index;		     /* in the array at `key`, or -1 */
	json_t *object;		     /* NULL if absent, which reads as empty */
};

struct reader reader_root(struct reader_status *status, json_t *object);
/* The object at `key`. */
struct reader reader_child(const struct reader *parent, const char *key);
/* The object at `index` in the array at `key`. */
struct reader reader_element(const struct reader *parent, const char *key, size_t index);

bool reader_ok(const struct reader *reader);
/* `key` may be NULL to blame the object itself. Returns false. */
bool reader_fail(const struct reader *reader, const char *key, const char *format, ...)
	PRINTF_LIKE(3, 4);
void reader_warn(const struct reader *reader, const char *key, const char *format, ...)
	PRINTF_LIKE(3, 4);

/* Fails on a key that is in neither list, and suggests the nearest. `more` may be NULL. */
void reader_allow(const struct reader *reader, const char *const *keys, const char *const *more);
bool reader_has(const struct reader *reader, const char *key);
bool reader_require(const struct reader *reader, const char *key);
/* Borrowed; NULL if absent or null. */
json_t *reader_get(const struct reader *reader, const char *key);

int reader_int(const struct reader *reader, const char *key, int min, int max, int fallback);
double reader_number(const struct reader *reader, const char *key, double fallback);
bool reader_bool(const struct reader *reader, const char *key, bool fallback);
/* Printable, and at most MAX_TOPIC_BYTES. Points into the JSON. */
const char *reader_string(const struct reader *reader, const char *key, const char *fallback);
/* The position in `choices` of the word at `key`, in any letter case. */
int reader_choice(const struct reader *reader, const char *key, const char *const *choices,
		  int fallback);
/* The length of the array at `key`; 0 if absent. */
size_t reader_array(const struct reader *reader, const char *key, size_t max);
/* The path of a device. With no `fallback` it is required. */
const char *reader_device(const struct reader *reader, const char *key, const char *fallback);
/* An MQTT topic without wildcards. */
const char *reader_topic(const struct reader *reader, const char *key, const char *fallback);
/* Fails unless `name`, found at `key`, can serve in topics, object paths and entity ids. */
bool reader_check_name(const struct reader *reader, const char *key, const char *name);
