#include "config/notification.h"

static struct style text_style(const struct display_config *config, int number)
{
	return style_get(&config->styles, item_type_get(ITEM_TEXT), number);
}

static int line_height_of(const struct style *style)
{
	return MAX(style->height, style_line_height(style->size));
}

/* The largest of the colour of the theme's, up to that height. The theme's if there is none. */
static int largest_style(const struct display_config *config, int most_height)
{
	int best = config->theme.styles[ITEM_TEXT];
	struct style themed = text_style(config, best);
	int best_height = 0;

	for (int i = 0; (size_t)i < style_count(&config->styles, item_type_get(ITEM_TEXT)); i++) {
		struct style style = text_style(config, i);

		if (style.color == themed.color && style.height <= most_height &&
		    style.height > best_height) {
			best = i;
			best_height = style.height;
		}
	}
	return best;
}

/* The theme's, unless that is too tall for the user's lines. */
static int default_style(const struct display_config *config, int line_height)
{
	int themed = config->theme.styles[ITEM_TEXT];

	return !line_height || text_style(config, themed).height <= line_height
		       ? themed
		       : largest_style(config, line_height);
}

/* A style that was chosen without a background was chosen to go with the pages'. */
static int default_background(const struct reader *display, const struct reader *notify,
			      const struct display_config *config)
{
	struct reader theme = reader_child(display, "theme");

	return reader_has(notify, "style") && !reader_has(&theme, "background")
		       ? -1
		       : config->theme.background;
}

static void fit_across(struct notification_layout *area, const struct display_config *config,
		       const struct style *style, bool has_x)
{
	int margin = display_margin(config);

	if (!has_x)
		area->x = style->width ? MAX((config->width - style->width) / 2, margin) : margin;

	int room = MAX(config->width - margin - area->x, 1);
	int excess = MAX(style->width - room, 0);

	area->width = style->width ? style->width - excess : room;
	/* A box that runs off the screen must not take its text along. */
	if (style->align != ALIGN_LEFT)
		area->x -= style->align == ALIGN_CENTER ? excess / 2 : excess;
}

static void fit_down(struct notification_layout *area, const struct display_config *config,
		     const struct style *style, bool has_y)
{
	int room = config->height - (has_y ? area->y : 2 * display_margin(config));

	area->centred = !has_y;
	area->lines = CLAMP((room - style->height) / area->line_height + 1, 1, area->lines);
}

/* On a model with styles, what the user has left out follows from the style and the screen. */
static void derive(const struct reader *display, const struct reader *notify,
		   struct display_config *config)
{
	struct notification_layout *area = &config->notification;

	if (!reader_has(notify, "style"))
		area->style = default_style(config, area->line_height);
	if (!reader_has(notify, "background"))
		area->background = default_background(display, notify, config);

	struct style style = text_style(config, area->style);

	if (!area->line_height)
		area->line_height = MAX(line_height_of(&style), 1);
	fit_across(area, config, &style, reader_has(notify, "x"));
	fit_down(area, config, &style, reader_has(notify, "y"));
}

void notification_layout_read(const struct reader *display, struct display_config *config)
{
	struct reader reader = reader_child(display, "notify");
	struct notification_layout *area = &config->notification;
	int most_lines = MIN(MAX_NOTIFICATION_LINES, config->slots);
	int longest = config->model->text_length;

	if (config->model->styles)
		*area = (struct notification_layout){ .lines = most_lines, .line_length = longest };
	reader_allow(&reader,
		     KEYS("x", "y", "style", "background", "lines", "line_length", "line_height"),
		     NULL);
	area->x = reader_int(&reader, "x", 0, 4095, area->x);
	area->y = reader_int(&reader, "y", 0, 4095, area->y);
	area->style = reader_int(&reader, "style", 0, UINT16_MAX, area->style);
	area->background = reader_int(&reader, "background", 0,
				      model_highest_background(config->model), area->background);
	area->lines = reader_int(&reader, "lines", 1, most_lines, MIN(area->lines, most_lines));
	area->line_length =
		reader_int(&reader, "line_length", 1, longest, MIN(area->line_length, longest));
	area->line_height = reader_int(&reader, "line_height", 1, 1000, area->line_height);
	if (config->model->styles)
		derive(display, &reader, config);
}

struct notification_layout notification_layout_enlarged(const struct display_config *config,
							int most_height)
{
	struct notification_layout area = config->notification;

	if (!config->model->styles || json_object_get(config->json, "notify"))
		return area;
	area.style = largest_style(config, most_height);

	struct style style = text_style(config, area.style);

	area.line_height = MAX(line_height_of(&style), 1);
	fit_across(&area, config, &style, false);
	return area;
}
