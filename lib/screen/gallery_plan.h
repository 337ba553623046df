/* Which pages a gallery has, and what is known of the styles on them. */
#pragma once

#include "screen/gallery_page.h"

#define GALLERY_HIGHEST (MAX_STYLES - 1)

struct gallery_request {
	const char *type; /* a name, or empty for the backgrounds and then every type */
	int first;
	int last;	/* -1 for the last that is known */
	int background; /* behind the styles; -1 for the theme's */
};

struct gallery_plan {
	struct gallery_page *pages; /* release it with free() */
	size_t count;
};

/* Shares out what was asked for among pages, of which there is at least one. */
bool gallery_plan_make(const struct display_config *config, const struct gallery_request *request,
		       struct gallery_plan *plan, struct error *error);

/* A new object: "type", "style", "origin", and what the table has of its box, font and range. */
json_t *gallery_describe_style(const struct style_table *table, const struct item_type *type,
			       int number);
/* A new array of those, or "type" and "style" for a background, with "page" and "in_theme". */
json_t *gallery_plan_describe(const struct display_config *config, const struct gallery_plan *plan);
