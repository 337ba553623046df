/*
 * Nobody knows what a background shows, and 2020 firmware has no texts. So a page has its title in
 * both a light and a dark text, and gives each number as a number item too.
 */
#include "screen/gallery_page.h"

#include <stdio.h>

#include "config/notification.h"
#include "layout/rect.h"
#include "screen/message.h"

#define BLACK 0x000000
#define WHITE 0xFFFFFF
#define MAX_INKS 3
#define MAX_COLUMNS 4
#define SAMPLE_TEXT "Abc"
#define SAMPLE_NUMBER 123
#define SAMPLE_PER_CENT 60

/* Styles of text or number that differ in colour, so that one of them shows on any background. */
struct inks {
	int styles[MAX_INKS];
	int count;
};

struct sheet {
	const struct display_config *config;
	struct overlay *overlay;
	int margin;
	struct inks titles;
	int label; /* the style of the numbers above the samples */
	int x;	   /* of the next sample */
	int y;
	int bottom; /* of all that is there so far */
};

static struct style style_of(const struct display_config *config, enum item_type_id id, int number)
{
	return style_get(&config->styles, item_type_get(id), number);
}

static int count_of(const struct display_config *config, enum item_type_id id)
{
	return (int)style_count(&config->styles, item_type_get(id));
}

static int brightness(int32_t color)
{
	return color == NO_COLOR ? 0 : (color >> 16) + (color >> 8 & 0xFF) + (color & 0xFF);
}

/* The style that is most like `color`, and of those the nearest to the size of small print. */
static int nearest_style(const struct display_config *config, enum item_type_id id, int32_t color)
{
	int size = style_of(config, ITEM_TEXT, config->theme.caption).size;
	int64_t least = INT64_MAX;
	int best = 0;

	for (int i = 0; i < count_of(config, id); i++) {
		struct style style = style_of(config, id, i);
		int64_t distance = (int64_t)abs(brightness(style.color) - brightness(color)) << 16 |
				   abs(style.size - size);

		if (distance < least) {
			least = distance;
			best = i;
		}
	}
	return best;
}

static struct inks find_inks(const struct display_config *config, enum item_type_id id)
{
	struct inks inks = { { nearest_style(config, id, WHITE), nearest_style(config, id, BLACK) },
			     2 };

	/* If the colours are not known, any style may be the one that shows. */
	if (style_of(config, id, inks.styles[0]).color == NO_COLOR)
		return (struct inks){ { 0, 1, 2 }, CLAMP(count_of(config, id), 1, MAX_INKS) };
	inks.count = inks.styles[0] == inks.styles[1] ? 1 : 2;
	return inks;
}

static int free_slots(const struct sheet *sheet)
{
	return overlay_slots(sheet->config) - (int)sheet->overlay->page.item_count;
}

/* The room that it takes. Of a text or a number that is its characters, if they start at x. */
static struct rect box_of(const struct display_config *config, const struct overlay_item *item)
{
	struct style style = style_of(config, item->type, item->style);
	struct rect box = { item->x, item->y, style.width, style.height };
	char digits[sizeof("65535")];

	snprintf(digits, sizeof(digits), "%u", item->raw);
	if ((item->type == ITEM_TEXT || item->type == ITEM_NUMBER) &&
	    (style.align == ALIGN_LEFT || !style.width))
		box.width = style_text_width(&config->styles, &style,
					     item->type == ITEM_TEXT ? item->text : digits);
	return box;
}

static void add(struct sheet *sheet, struct overlay_item item)
{
	overlay_add(sheet->overlay, sheet->config, item);
	sheet->bottom = MAX(sheet->bottom, rect_bottom(box_of(sheet->config, &item)));
}

/* Such as "gauge 2-4", or the numbers alone where the style's box is too narrow for more. */
static char *title_of(const struct display_config *config, const struct gallery_page *page,
		      int number)
{
	struct style style = style_of(config, ITEM_TEXT, number);
	AUTO_FREE char *numbers =
		page->count > 1 ? xasprintf("%d-%d", page->first, page->first + page->count - 1)
				: xasprintf("%d", page->first);
	AUTO_FREE char *title =
		xasprintf("%s %s", page->type ? page->type->name : GALLERY_BACKGROUNDS, numbers);
	int room = style.width ? style.width : config->width - 2 * display_margin(config);

	return xstrdup(message_fits_width(config, &style, title, room) ? title : numbers);
}

static void add_titles(struct sheet *sheet, const struct gallery_page *page)
{
	for (int i = 0; i < sheet->titles.count; i++) {
		int style = sheet->titles.styles[i];
		AUTO_FREE char *title = title_of(sheet->config, page, style);

		add(sheet, (struct overlay_item){ ITEM_TEXT, style, sheet->margin, sheet->bottom,
						  .text = title });
	}
}

static struct sheet sheet_new(const struct display_config *config, const struct gallery_page *page)
{
	int32_t color = style_of(config, ITEM_TEXT, config->theme.styles[ITEM_TEXT]).color;
	struct sheet sheet = {
		.config = config,
		.overlay = overlay_new(page->background),
		.margin = display_margin(config),
		.titles = find_inks(config, ITEM_TEXT),
		.label = nearest_style(config, ITEM_NUMBER, color),
		.bottom = display_margin(config),
	};

	/* A sample and its number come first. */
	sheet.titles.count = CLAMP(overlay_slots(config) - 2, 0, sheet.titles.count);
	add_titles(&sheet, page);
	sheet.x = sheet.margin;
	sheet.y = sheet.bottom;
	return sheet;
}

static void add_background_numbers(struct sheet *sheet, int background)
{
	struct inks inks = find_inks(sheet->config, ITEM_NUMBER);

	for (int i = 0; i < inks.count && free_slots(sheet) > 0; i++)
		add(sheet, (struct overlay_item){ ITEM_NUMBER, inks.styles[i], sheet->margin,
						  sheet->bottom, .raw = (uint16_t)background });
}

static struct overlay_item sample_of(const struct display_config *config,
				     const struct item_type *type, int number)
{
	struct style style = style_of(config, type->id, number);
	struct overlay_item sample = { type->id, number, .text = SAMPLE_TEXT };
	int high = style.low == style.high ? type->highest : style.high;

	if (type->id == ITEM_NUMBER)
		sample.raw = SAMPLE_NUMBER;
	else if (type->holds == HOLDS_BOOLEAN)
		sample.raw = type->touch != TOUCH_MOMENTARY;
	else
		sample.raw = (uint16_t)(style.low + (high - style.low) * SAMPLE_PER_CENT / 100);
	return sample;
}

/* The first sample of a page is shown whatever its size, at worst in the far corner. */
static void pull_onto_screen(const struct display_config *config, struct overlay_item *sample)
{
	struct rect box = box_of(config, sample);
	bool too_tall = rect_bottom(box) > config->height;

	if (too_tall)
		sample->y = MAX(config->height - box.height, 0);
	if (too_tall || rect_right(box) > config->width)
		sample->x = MAX(config->width - box.width, 0);
}

/* Puts a sample under its number, in the next free place. False if it belongs on the next page. */
static bool add_sample(struct sheet *sheet, const struct item_type *type, int number, bool is_first)
{
	const struct display_config *config = sheet->config;
	struct overlay_item label = { ITEM_NUMBER, sheet->label, .raw = (uint16_t)number };
	struct overlay_item sample = sample_of(config, type, number);
	int width = MAX(box_of(config, &sample).width, box_of(config, &label).width);
	int column = (config->width - 2 * sheet->margin) / MAX_COLUMNS;

	if (!is_first && sheet->x + width > config->width - sheet->margin) {
		sheet->x = sheet->margin;
		sheet->y = sheet->bottom + sheet->margin / 2;
	}
	label.x = sample.x = sheet->x;
	label.y = sheet->y;
	sample.y = rect_bottom(box_of(config, &label));

	struct rect box = box_of(config, &sample);

	if (!is_first && (free_slots(sheet) < 2 || rect_bottom(box) > config->height ||
			  rect_right(box) > config->width))
		return false;
	pull_onto_screen(config, &sample);
	add(sheet, sample);
	if (free_slots(sheet) > 0)
		add(sheet, label);
	sheet->x = sample.x + MAX(width + sheet->margin, column);
	return true;
}

/* Returns how many there was room for. A style that the table lacks could be of any size. */
static int add_samples(struct sheet *sheet, const struct gallery_page *page)
{
	int listed = count_of(sheet->config, page->type->id);
	int most = CLAMP(listed - page->first, 1, page->count);
	int count = 0;

	while (count < most && add_sample(sheet, page->type, page->first + count, count == 0))
		count++;
	return count;
}

struct overlay *gallery_page_lay_out(const struct display_config *config,
				     const struct gallery_page *page)
{
	struct sheet sheet = sheet_new(config, page);

	if (page->type)
		add_samples(&sheet, page);
	else
		add_background_numbers(&sheet, page->first);
	return sheet.overlay;
}

int gallery_page_capacity(const struct display_config *config, const struct gallery_page *page)
{
	struct sheet sheet = sheet_new(config, page);
	int count = add_samples(&sheet, page);

	free(sheet.overlay);
	return count;
}
