/*
 * Lays out cards, which are items without a position, as pages of plain items. The result depends
 * only on the cards and the surface, never on a value. docs/architecture.md describes the steps.
 */
#pragma once

#include "layout/cards/surface.h"

/* What a card has beside an item's keys. */
#define CARD_KEYS "words", "show_value", "show_label"
/* On a panel that the daemon draws, these say how a card's value is written. */
#define LETTERING_KEYS \
	"size", "invert", "scroll", "font", "font_size", "color", "text_color", "background_color"

/* An item of a card. Only a row has more than one. */
struct card_item {
	const struct item *item;
	json_t *json; /* as the user wrote it, with the guards of its row */
	char *title;
	struct shown_value shown;
	bool shows_value;
	bool has_lettering;  /* its value is written in a font of its own */
	const char *warning; /* is set if it could not be drawn as the user asked */
};

struct card {
	char *title; /* empty if it is not shown */
	bool is_row;
	struct card_item items[MAX_ROW];
	size_t count;
	bool has_no_room; /* is set if not even its caption fits */
};

/* A page as the user wrote it. One without cards stays as it is. */
struct card_page {
	const struct page *page;
	json_t *json;
	bool has_cards;
	char *title;
	struct card *cards;
	size_t count;
};

/* A new reference to the list of plain pages, or NULL if a card has no room. */
json_t *cards_lay_out(const struct surface *surface, struct card_page *pages, size_t count);
