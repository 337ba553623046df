/* Shared by the three ways of drawing a page: where items go, what they say, when to redraw. */
#pragma once

#include "layout/rect.h"
#include "screen/panel.h"

/*
 * Each painter has a switch that names every item type, and makes -Wswitch-enum an error, so that
 * a new type does not compile until each has dealt with it. These are drawn by none, and follow
 * a `case`.
 */
// clang-format off
#define TYPES_NEVER_DRAWN \
	ITEM_GAUGE: case ITEM_VSLIDER: case ITEM_CHECKBOX: case ITEM_THERMOMETER: \
	case ITEM_RING: case ITEM_BUTTON_GROUP: case ITEM_ANIMATION: case ITEM_CUSTOM: \
	case ITEM_MULTISTATE: case ITEM_STEPPER: case ITEM_SELECT: case ITEM_ENTRY: \
	case ITEM_PWM: case ITEM_MOTOR
// clang-format on

/* One moment of a screen. */
struct scene {
	const struct screen *screen;
	struct screen_view view;
	struct rect bounds;
	struct timers *timers;
	usec_t now;
	usec_t redraw_at; /* drawing a clock or a moving text brings this forward */
};

struct item_text {
	char text[2 * MAX_TEXT_BYTES];
};

struct scene scene_now(const struct screen *screen, struct timers *timers);
void scene_redraw_at(struct scene *scene, usec_t time);

static inline size_t scene_item_count(const struct scene *scene)
{
	return scene->view.page ? MIN(scene->view.page->item_count, MAX_SLOTS) : 0;
}

/*
 * The part of the screen that an item takes; empty if it is not drawn. One without a width stops
 * `gap` short of its neighbour.
 */
struct rect scene_box(const struct scene *scene, const struct item *item, int gap);
/* For an item that is written. */
struct item_text scene_text(struct scene *scene, const struct item *item);
/* How much of `length` a value in the item's raw range fills. */
int item_fill(const struct item *item, int raw, int length);
/* The other way round, pinned to the item's range. */
uint16_t item_raw_at(const struct item *item, int position, int length);
/* Where something starts in a space that is `spare` wider than it. */
int align_offset(enum alignment align, int spare);
/* How much of an item's width its label gets: never so much that the value is crowded out. */
int label_room(int wanted, int width);
