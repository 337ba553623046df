#include "drivers/mseries/paint.h"

#include <stdio.h>
#include <string.h>

#include "layout/arial.h"
#include "drivers/mseries/settings.h"
#include "drivers/mseries/wire.h"

static const struct mseries_settings *settings_of(const struct scene *scene)
{
	return mseries_settings(screen_config(scene->screen));
}

static void fill(struct buffer *out, const struct mseries_settings *settings, struct rect area,
		 uint32_t color)
{
	bool upright = area.width < area.height;

	if (!settings->fill_with_lines && !rect_is_empty(area)) {
		mseries_add_shape(out, MSERIES_RECTANGLE, area, 0, color);
		return;
	}
	while (!rect_is_empty(area))
		mseries_add_shape(out, MSERIES_LINE,
				  upright ? rect_take_left(&area, 1) : rect_take_top(&area, 1), 1,
				  color);
}

static void write_degree(struct buffer *out, const struct tile *tile, int x)
{
	int side = MAX(tile->font_size / 4, 2);
	struct rect ring = { x + tile->font_size / 12, tile->text_y + tile->font_size / 5, side,
			     side };

	mseries_add_shape(out, MSERIES_RECTANGLE, ring, side >= 8 ? 2 : 1, tile->text_color);
}

static void write_text(struct buffer *out, const struct tile *tile)
{
	int x = tile->text_x;

	for (const char *text = tile->text; *text;) {
		size_t length = strcspn(text, (const char[]){ TILE_DEGREE, '\0' });

		if (length == 0) {
			write_degree(out, tile, x);
			x += arial_width(DEGREE_ROOM, 1, tile->font_size);
			text++;
			continue;
		}
		mseries_add_text(out, x, tile->text_y, tile->font, tile->text_color, text, length);
		x += arial_width(text, length, tile->font_size);
		text += length;
	}
}

/* Returns the part of the screen that it has touched. */
static struct rect paint_tile(struct buffer *out, const struct mseries_settings *settings,
			      const struct tile *tile, const struct tiles *old)
{
	struct rect stale = tile->area;

	for (size_t i = 0; i < old->count; i++) {
		if (tile_equal(tile, &old->at[i]))
			return (struct rect){ 0 };
		if (tile_is_plain(&old->at[i]) && old->at[i].color == tile->color)
			stale = rect_trim(stale, old->at[i].area);
	}
	if (tile->picture >= 0) {
		mseries_add_picture(out, tile->area.x, tile->area.y, tile->picture);
		return tile->area;
	}
	fill(out, settings, stale, tile->color);
	write_text(out, tile);
	return tile_is_plain(tile) ? stale : tile->area;
}

static void paint_item(struct mseries_painter *painter, size_t index, struct scene *scene,
		       const char *pressed, struct buffer *out)
{
	const struct item *item = &scene->view.page->items[index];
	struct painted_item *painted = &painter->items[index];
	struct tiles tiles;

	tiles_draw(&tiles, scene, item, painted->box, strcmp(item->name, pressed) == 0);
	for (size_t i = 0; i < tiles.count; i++) {
		struct rect touched =
			paint_tile(out, settings_of(scene), &tiles.at[i], &painted->tiles);

		/* Later items lie on top, and this round has yet to come to them. */
		for (size_t above = index + 1; above < painter->count; above++) {
			if (rect_overlaps(touched, painter->items[above].box))
				painter->items[above].tiles.count = 0;
		}
	}
	painted->tiles = tiles;
	snprintf(painted->name, sizeof(painted->name), "%s", item->name);
}

static int background_of(const struct scene *scene)
{
	return MAX(scene->view.background, 0);
}

static bool has_same_boxes(const struct mseries_painter *painter, const struct scene *scene)
{
	if (!painter->started || painter->background != background_of(scene) ||
	    painter->count != scene_item_count(scene))
		return false;
	for (size_t i = 0; i < painter->count; i++) {
		if (!rect_equal(painter->items[i].box,
				scene_box(scene, &scene->view.page->items[i], TILE_GAP)))
			return false;
	}
	return true;
}

static void start_page(struct mseries_painter *painter, const struct scene *scene,
		       struct buffer *out)
{
	const struct mseries_settings *settings = settings_of(scene);
	const struct tile blank = {
		.area = scene->bounds,
		.color = settings->appearance.background_color,
		.picture = -1,
	};

	bool left_alone = !scene->view.page && scene->view.background < 0 && painter->count == 0;

	mseries_painter_forget(painter);
	painter->started = true;
	painter->background = background_of(scene);
	painter->count = scene_item_count(scene);
	painter->items = xcalloc(painter->count + 1, sizeof(*painter->items));
	for (size_t i = 0; i < painter->count; i++) {
		painter->items[i].box = scene_box(scene, &scene->view.page->items[i], TILE_GAP);
		painter->items[i].tiles.at[0] = blank;
		painter->items[i].tiles.count = painter->background == 0;
	}
	/* Under a picture too, which may be small or missing. */
	if (!left_alone)
		fill(out, settings, blank.area, blank.color);
	if (painter->background > 0)
		mseries_add_picture(out, 0, 0, painter->background);
}

bool mseries_painter_next(struct mseries_painter *painter, struct scene *scene, const char *pressed,
			  struct buffer *out)
{
	size_t before = out->length;

	if (!has_same_boxes(painter, scene))
		start_page(painter, scene, out);
	if (painter->turn == 0)
		painter->revision = screen_revision(scene->screen);
	while (out->length == before && painter->turn < painter->count)
		paint_item(painter, painter->turn++, scene, pressed, out);
	if (out->length > before)
		return true;
	painter->turn = 0;
	return false;
}

const struct painted_item *mseries_painter_item_at(const struct mseries_painter *painter, int x,
						   int y)
{
	for (size_t i = painter->count; i-- > 0;) {
		if (rect_contains(painter->items[i].box, x, y))
			return &painter->items[i];
	}
	return NULL;
}

void mseries_painter_forget(struct mseries_painter *painter)
{
	free(painter->items);
	*painter = (struct mseries_painter){ 0 };
}
