#include "config/placement.h"

#include "util/buffer.h"

/* Of one page. 64 items in one spot make 2016 pairs. */
#define MAX_WARNINGS 20

struct placement {
	const struct reader *page;
	struct canvas canvas;
	struct extent extents[MAX_SLOTS];
	size_t warnings;
};

static bool has_estimated_text(const struct placement *placement, const struct extent *extent)
{
	return placement->canvas.styles && extent->text_width > 0;
}

/* Such as `160x160 at 420,200`. */
static void add_box(struct buffer *out, const struct placement *placement,
		    const struct extent *extent)
{
	struct rect box = extent->box;

	buffer_printf(out, "%s%dx%d at %d,%d",
		      extent->estimated || has_estimated_text(placement, extent) ? "an estimated "
										 : "",
		      box.width, box.height, box.x, box.y);
}

static void add_text_width(struct buffer *out, const struct extent *extent)
{
	const struct item *item = extent->item;

	buffer_printf(out, "\"%s\"%s is too wide: it needs %s%d", extent->text.text,
		      item->type->id == ITEM_NUMBER ? ", its \"max\"," : "",
		      item->look.character_width ? "" : "an estimated ", extent->text_width);
	buffer_add_text(out, item->look.character_width == 1 ? " characters" : " pixels");
}

static void warn(struct placement *placement, const struct extent *extent,
		 const struct buffer *text)
{
	struct reader item =
		reader_element(placement->page, "items", (size_t)(extent - placement->extents));

	if (++placement->warnings <= MAX_WARNINGS)
		reader_warn(&item, NULL, "%s", buffer_text(text));
}

/* True if a shorter text would stay clear of `obstacle`, which is to its right. */
static bool runs_into(const struct placement *placement, const struct extent *extent,
		      struct rect obstacle)
{
	return has_estimated_text(placement, extent) && !extent_cuts_text(extent) &&
	       obstacle.x >= extent->box.x + extent->box.height / 2 &&
	       obstacle.x < rect_right(extent->box) &&
	       rect_intersect(extent->box, obstacle).height >
		       MIN(extent->box.height, obstacle.height) / 2;
}

static void check_screen(struct placement *placement, const struct extent *extent)
{
	const struct canvas *canvas = &placement->canvas;
	struct rect screen = { 0, 0, canvas->width, canvas->height };
	struct rect beyond = { canvas->width, 0, 1, canvas->height };
	AUTO_BUFFER text = { 0 };

	if (!extent_leaves_screen(canvas, extent))
		return;
	if (runs_into(placement, extent, beyond)) {
		add_text_width(&text, extent);
		buffer_printf(&text, ", and after %d it runs", beyond.x - extent->box.x);
	} else if (rect_overlaps(extent->box, screen)) {
		buffer_add_text(&text, "with ");
		add_box(&text, placement, extent);
		buffer_add_text(&text, " it runs");
	} else {
		buffer_printf(&text, "at %d,%d it is", extent->item->x, extent->item->y);
	}
	buffer_printf(&text, " off the screen, which is %dx%d", screen.width, screen.height);
	warn(placement, extent, &text);
}

static void check_text(struct placement *placement, const struct extent *extent)
{
	AUTO_BUFFER text = { 0 };

	if (!extent_cuts_text(extent))
		return;
	add_text_width(&text, extent);
	if (placement->canvas.styles)
		buffer_printf(&text, ", and the box of style %d has %s%d", extent->item->style,
			      extent->estimated ? "an estimated " : "", extent->text_room);
	else
		buffer_printf(&text, ", and has room for %d", extent->text_room);
	warn(placement, extent, &text);
}

static void warn_of_long_text(struct placement *placement, const struct extent *extent,
			      const struct extent *next)
{
	AUTO_BUFFER text = { 0 };

	add_text_width(&text, extent);
	buffer_printf(&text, ", and after %d it overlaps \"%s\"", next->box.x - extent->box.x,
		      next->item->name);
	warn(placement, extent, &text);
}

static bool can_hide(const struct placement *placement, const struct extent *extent)
{
	struct reader item =
		reader_element(placement->page, "items", (size_t)(extent - placement->extents));

	return reader_has(&item, "visible");
}

static void check_pair(struct placement *placement, const struct extent *earlier,
		       const struct extent *later)
{
	AUTO_BUFFER text = { 0 };

	/* Two that come and go may well be meant to take turns in one place. */
	if (!extents_collide(&placement->canvas, earlier, later) ||
	    (can_hide(placement, earlier) && can_hide(placement, later)))
		return;
	if (placement->warnings >= MAX_WARNINGS) {
		placement->warnings++;
	} else if (runs_into(placement, earlier, later->box)) {
		warn_of_long_text(placement, earlier, later);
	} else if (runs_into(placement, later, earlier->box)) {
		warn_of_long_text(placement, later, earlier);
	} else {
		buffer_add_text(&text, "with ");
		add_box(&text, placement, later);
		buffer_printf(&text, " it overlaps \"%s\", ", earlier->item->name);
		add_box(&text, placement, earlier);
		warn(placement, later, &text);
	}
}

void placement_check(const struct reader *reader, const struct display_config *config,
		     const struct page *page)
{
	struct placement placement = { .page = reader, .canvas = display_config_canvas(config) };

	for (size_t i = 0; i < page->item_count; i++) {
		placement.extents[i] = item_extent(&placement.canvas, &page->items[i]);
		check_screen(&placement, &placement.extents[i]);
		check_text(&placement, &placement.extents[i]);
	}
	/* Neighbours in the list first, so that the warnings that fit name many items. */
	for (size_t apart = 1; apart < page->item_count; apart++) {
		for (size_t i = apart; i < page->item_count; i++)
			check_pair(&placement, &placement.extents[i - apart],
				   &placement.extents[i]);
	}
	if (placement.warnings > MAX_WARNINGS)
		reader_warn(reader, NULL,
			    "left out %zu more warnings about the places of its items",
			    placement.warnings - MAX_WARNINGS);
}
