/* Draws a page in monochrome pixels, for the WEP012832A. */
#pragma once

#include "draw/bitmap.h"
#include "draw/history.h"
#include "draw/marquee.h"

void pixels_draw(struct bitmap *out, struct scene *scene, struct marquee marquees[MAX_SLOTS],
		 const struct history *history);
