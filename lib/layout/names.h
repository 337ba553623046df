/* The names of items and pages: for people to read, and for what the daemon adds. */
#pragma once

#include <jansson.h>

#include "util/limits.h"

struct valid_name {
	char text[MAX_NAME_LENGTH + 1];
};

/* A copy of `label`. Without one, "living_room" becomes "Living room". */
char *name_title(const char *label, const char *name);
/* That of a page which was given none. */
struct valid_name name_of_page_at(size_t index);
/* A valid name like <stem>_<suffix> that is not yet a key of `taken`, and is added to it. */
struct valid_name name_take(json_t *taken, const char *stem, const char *suffix);
