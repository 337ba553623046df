/* Rectangles, in pixels or character cells. */
#pragma once

#include <stdbool.h>

#include "util/mem.h"

struct rect {
	int x;
	int y;
	int width;
	int height;
};

static inline int rect_right(struct rect rect)
{
	return rect.x + rect.width;
}

static inline int rect_bottom(struct rect rect)
{
	return rect.y + rect.height;
}

static inline bool rect_is_empty(struct rect rect)
{
	return rect.width <= 0 || rect.height <= 0;
}

static inline bool rect_equal(struct rect a, struct rect b)
{
	return a.x == b.x && a.y == b.y && a.width == b.width && a.height == b.height;
}

static inline bool rect_contains(struct rect rect, int x, int y)
{
	return x >= rect.x && x < rect_right(rect) && y >= rect.y && y < rect_bottom(rect);
}

static inline struct rect rect_intersect(struct rect a, struct rect b)
{
	int x = MAX(a.x, b.x);
	int y = MAX(a.y, b.y);
	int right = MIN(rect_right(a), rect_right(b));
	int bottom = MIN(rect_bottom(a), rect_bottom(b));

	return (struct rect){ x, y, MAX(right - x, 0), MAX(bottom - y, 0) };
}

static inline bool rect_overlaps(struct rect a, struct rect b)
{
	return !rect_is_empty(rect_intersect(a, b));
}

static inline struct rect rect_inset(struct rect rect, int across, int down)
{
	return (struct rect){ rect.x + across, rect.y + down, rect.width - 2 * across,
			      rect.height - 2 * down };
}

/* Cuts up to `width` off the left of `rect`, and returns the piece. */
static inline struct rect rect_take_left(struct rect *rect, int width)
{
	struct rect piece = *rect;

	piece.width = MAX(MIN(width, rect->width), 0);
	rect->x += piece.width;
	rect->width -= piece.width;
	return piece;
}

/* Cuts up to `height` off the top of `rect`, and returns the piece. */
static inline struct rect rect_take_top(struct rect *rect, int height)
{
	struct rect piece = *rect;

	piece.height = MAX(MIN(height, rect->height), 0);
	rect->y += piece.height;
	rect->height -= piece.height;
	return piece;
}

/* What `cover` leaves of `rect`, where that is one rectangle. Otherwise all of `rect`. */
static inline struct rect rect_trim(struct rect rect, struct rect cover)
{
	struct rect shared = rect_intersect(rect, cover);

	if (rect_is_empty(shared))
		return rect;
	if (shared.height == rect.height && shared.x == rect.x)
		rect_take_left(&rect, shared.width);
	else if (shared.height == rect.height && rect_right(shared) == rect_right(rect))
		rect.width -= shared.width;
	else if (shared.width == rect.width && shared.y == rect.y)
		rect_take_top(&rect, shared.height);
	else if (shared.width == rect.width && rect_bottom(shared) == rect_bottom(rect))
		rect.height -= shared.height;
	return rect;
}
