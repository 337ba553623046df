/* One page of a gallery: a background, or some styles of one type, each with its number. */
#pragma once

#include "screen/overlay.h"

/* Stands for the backgrounds where the name of a type is expected, as it does in a theme. */
#define GALLERY_BACKGROUNDS "background"

struct gallery_page {
	const struct item_type *type; /* NULL on the page of a background */
	int first;		      /* the first style, or the background */
	int count;
	int background;
};

/* How many of the page's styles there is room for: at least one. */
int gallery_page_capacity(const struct display_config *config, const struct gallery_page *page);
struct overlay *gallery_page_lay_out(const struct display_config *config,
				     const struct gallery_page *page);
