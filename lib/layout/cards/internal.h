/* The steps of laying out cards, for the files of this folder only. */
#pragma once

#include "json/reader.h"
#include "layout/cards/cards.h"

enum card_part_kind {
	PART_ITEM, /* the card's item itself */
	PART_DOWN, /* buttons that work an item which is not drawn */
	PART_UP,
	PART_EDIT,
};

/* Something that is drawn for a card, other than its texts. */
struct card_part {
	enum card_part_kind kind;
	size_t member; /* which of the card's items it is for */
	struct widget widget;
	const char *word; /* on a button, or NULL */
};

#define MAX_PARTS 2 /* for one item */

/* One of a card's texts. The first starts with its title. */
struct caption {
	struct lettering lettering;
	struct rect box;
	unsigned int members; /* a bit for each item whose value it writes */
};

/* A card as it is drawn, or a piece of a row that is too long. Its boxes are relative to `box`. */
struct shape {
	struct card *card; /* NULL for empty texts that stand in for a card */
	size_t first;	   /* of the card's items */
	size_t count;
	struct card_part parts[MAX_ROW * MAX_PARTS];
	size_t part_count;
	struct caption captions[MAX_ROW + 1];
	size_t caption_count;
	unsigned int wordless; /* a bit for each item that is written only while it is unknown */
	struct rect box;
	int slots;
	int items;	  /* those that are not drawn too */
	bool is_stripped; /* there was no room for its controls */
};

/* What a page has besides its cards. An empty box stands for a thing that it lacks. */
struct page_header {
	struct caption title;
	struct caption number; /* without one, the page number follows the title */
	struct widget previous;
	struct widget next;
	struct rect body; /* what is left for the cards */
	int slots;	  /* likewise */
};

struct header_plan {
	bool has_title;
	int buttons;
	bool at_side;
};

/* The cards on one page. */
struct card_sheet {
	size_t origin; /* the index of the page as it was written */
	struct shape *shapes;
	size_t count;
};

/* All cards of a display, on pages with one kind of header. */
struct packing {
	struct page_header header;
	struct card_sheet *sheets;
	size_t count;
	size_t shape_count;
	size_t stripped_count;
	size_t drawn_count;  /* of the cards' own items */
	struct card *misfit; /* has no room at all, or NULL */
};

/* header.c. Returns false if the screen or the slots are too few for it. */
bool header_make(const struct surface *surface, struct header_plan plan,
		 struct page_header *header);

/* widgets.c */
/* The largest that a widget may be beside a card's texts, and below them. */
struct widget_room {
	struct rect beside;
	struct rect below;
};

/* Returns how many parts it has filled in, each at 0,0. None fits if that is -1. */
int widgets_choose(const struct surface *surface, const struct card *card, size_t member,
		   const struct widget_room *room, struct card_part parts[MAX_PARTS]);
/* True for a bar or a slider that the daemon draws, which can have any width. */
bool widget_stretches(const struct surface *surface, const struct widget *widget);

/* texts.c */
/* What a title and a value would like to have, and what they can do with. */
int texts_usual_width(const struct surface *surface);
int texts_least_width(const struct surface *surface);
/* True where the style's box is narrow, or a value has a font of another height. */
bool texts_need_own_lines(const struct surface *surface, const struct shape *shape);
unsigned int texts_find_wordless(const struct surface *surface, const struct shape *shape);
/* These three add the captions, from 0,0, and return false if `width` is too little for them. */
bool texts_add_shared(const struct surface *surface, struct shape *shape, int width);
bool texts_add_lines(const struct surface *surface, struct shape *shape, struct lettering usual,
		     int width, bool starts_beside);
bool texts_add_title_above(const struct surface *surface, struct shape *shape, int title_width,
			   int width);

/* shape.c */
/* True if that item of the card is itself one of the parts. */
bool shape_draws(const struct shape *shape, size_t member);
/* The width of one of two columns, or 0 if there is room for only one. */
int shape_column_width(const struct surface *surface, struct rect body);
/* Takes as many of the card's items from `first` on as fit on a page. False if not even one does.
 */
bool shape_make(const struct surface *surface, const struct page_header *header, struct card *card,
		size_t first, struct shape *shape);

/* pack.c */
struct packing packing_make(const struct surface *surface, const struct page_header *header,
			    struct card_page *pages, size_t count);
void packing_release(struct packing *packing);

/* plain.c. Returns a new reference. */
json_t *plain_pages(const struct surface *surface, const struct packing *packing,
		    const struct card_page *pages, size_t count);

/* plain_card.c. `part` is the item's first, or NULL. Returns a new reference, which has no place.
 */
json_t *plain_card_item(const struct surface *surface, const struct card_item *member,
			const struct card_part *part);
