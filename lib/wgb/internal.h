/* What the files of the importer share. */
#pragma once

#include "layout/model.h"
#include "util/buffer.h"
#include "util/limits.h"
#include "wgb/wgb.h"

#define NOT_A_PROJECT "not a GUI Builder project"

/* unpack.c */

/* Appends the text of the LZMA streams that make up a file. */
bool wgb_unpack(const void *bytes, size_t size, struct buffer *out, struct error *error);
/* The project in that text, as a new reference, or NULL. */
json_t *wgb_parse(const char *text, size_t size, struct error *error);

/* fields.c: a field that is absent or of the wrong kind is never fatal. */

/* False unless the field is a whole number from `min` to `max`. */
bool field_int(const json_t *object, const char *key, int min, int max, int *out);
/* Never NULL. */
const char *field_text(const json_t *object, const char *key);
/* A new string of the first `length` characters, with a space for each that is not printable. */
json_t *printable_string(const char *text, size_t length);

/* names.c */

struct name {
	char text[MAX_NAME_LENGTH + 1];
};

/* "RoomTemp 2:" gives room_temp_2. Empty if `title` has no ASCII letter or digit. */
struct name name_from(const char *title);
/* A new string: the name, or `fallback` for an empty one, made unique among the keys of `taken`. */
json_t *name_claim(json_t *taken, struct name name, const char *fallback);

/* pages.c: adds "pages" to `display`, and "slots" if the model has too few. */
bool wgb_add_pages(json_t *display, const json_t *project, const struct panel_model *model,
		   bool live, struct error *error);
