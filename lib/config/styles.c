#include "config/styles.h"

#include "config/color.h"
#include "config/look.h"
#include "config/range.h"
#include "util/buffer.h"
#include "util/words.h"

/* Returns how many there are. */
static size_t list_widgets(const char *names[ITEM_TYPE_COUNT])
{
	size_t count = 0;

	for (enum item_type_id id = 0; id < ITEM_TYPE_COUNT; id++) {
		if (item_type_get(id)->widget != WIDGET_NONE)
			names[count++] = item_type_get(id)->name;
	}
	return count;
}

static void read_font(const struct reader *reader, struct style *style)
{
	int size = reader_int(reader, "size", 1, MAX_SIDE, style->size);

	/* The table's box was made for the table's font. */
	if (size != style->size) {
		style->width = 0;
		style->height = style_line_height(size);
	}
	style->size = size;
	style->color = (int32_t)color_read(reader, "color", (uint32_t)style->color);
	style->align =
		reader_choice(reader, "align", KEYS("left", "center", "right"), (int)style->align);
}

static void read_style(const struct reader *reader, const struct item_type *type,
		       struct style *style)
{
	bool written = item_type_is_written(type);

	reader_allow(reader, KEYS("width", "height", "size", "color", "align", "range"), NULL);
	if (written)
		read_font(reader, style);
	else
		reader_refuse(reader, KEYS("size", "color", "align"), type->name);
	style->width = reader_int(reader, "width", 1, MAX_SIDE, style->width);
	style->height = reader_int(reader, "height", 1, MAX_SIDE, style->height);
	if (type->holds == HOLDS_SCALED || type->holds == HOLDS_WHOLE)
		range_read(reader, &style->low, &style->high);
	else
		reader_refuse(reader, KEYS("range"), type->name);
	style->range_is_configured |= reader_has(reader, "range");
	if (reader_has(reader, "size") ||
	    (reader_has(reader, "width") && reader_has(reader, "height")))
		style->origin = STYLE_CONFIGURED;
}

/* A project has one set of pictures for both, so "button" stands for a missing "toggle". */
static const char *key_of(const struct reader *styles, const struct item_type *type)
{
	return type->id == ITEM_TOGGLE && !reader_has(styles, type->name)
		       ? item_type_get(ITEM_BUTTON)->name
		       : type->name;
}

static struct style_list read_list(const struct reader *styles, const struct item_type *type,
				   const struct style_table *model)
{
	const char *key = key_of(styles, type);
	size_t given = reader_array(styles, key, MAX_STYLES);
	size_t count = MAX(given, style_count(model, type));
	struct style *list = xcalloc(count, sizeof(*list));

	for (size_t i = 0; i < count; i++)
		list[i] = style_get(model, type, (int)i);
	for (size_t i = 0; i < given; i++) {
		struct reader reader = reader_element(styles, key, i);

		read_style(&reader, type, &list[i]);
	}
	return (struct style_list){ list, count };
}

static void read_table(const struct reader *display, struct display_config *config)
{
	struct reader styles = reader_child(display, "styles");
	const char *names[ITEM_TYPE_COUNT + 1] = { NULL };

	list_widgets(names);
	reader_allow(&styles, names, NULL);
	config->styles.font_width = config->model->styles->font_width;
	for (enum item_type_id id = 0; id < ITEM_TYPE_COUNT; id++)
		config->styles.by_type[id] =
			read_list(&styles, item_type_get(id), config->model->styles);
}

void styles_check_number(const struct reader *reader, const char *key,
			 const struct display_config *config, const struct item_type *type,
			 int number)
{
	const struct panel_model *model = config->model;
	int listed = model->listed_styles[type->id];
	int in_table = (int)style_count(&config->styles, type);
	AUTO_BUFFER more = { 0 };

	if (number < MAX(listed, in_table))
		return;
	if (in_table > listed)
		buffer_printf(&more, ", and the last known one is %d", in_table - 1);
	if (listed > 0)
		reader_warn(reader, key, "the data sheet of the %s lists styles 0 to %d of %s %s%s",
			    model->name, listed - 1, article(type->name), type->name,
			    buffer_text(&more));
	else if (in_table > 0)
		reader_warn(reader, key,
			    "the last known style of %s %s is %d; if the display has more, "
			    "describe them in \"styles\"",
			    article(type->name), type->name, in_table - 1);
}

static void read_role(const struct reader *theme, const char *key,
		      const struct display_config *config, const struct item_type *type, int *style)
{
	*style = reader_int(theme, key, 0, UINT16_MAX, *style);
	if (reader_has(theme, key))
		styles_check_number(theme, key, config, type, *style);
}

static void read_theme(const struct reader *display, struct display_config *config)
{
	struct reader reader = reader_child(display, "theme");
	struct theme *theme = &config->theme;
	const char *names[ITEM_TYPE_COUNT + 1] = { NULL };
	size_t count = list_widgets(names);

	*theme = config->model->theme;
	reader_allow(&reader, KEYS("background", "title", "caption", "small_button"), names);
	theme->background = reader_int(&reader, "background", 0,
				       model_highest_background(config->model), theme->background);
	read_role(&reader, "title", config, item_type_get(ITEM_TEXT), &theme->title);
	read_role(&reader, "caption", config, item_type_get(ITEM_TEXT), &theme->caption);
	for (size_t i = 0; i < count; i++) {
		const struct item_type *type = item_type_by_name(names[i]);

		read_role(&reader, names[i], config, type, &theme->styles[type->id]);
	}
	if (reader_has(&reader, "button"))
		theme->small_button = theme->styles[ITEM_BUTTON];
	read_role(&reader, "small_button", config, item_type_get(ITEM_BUTTON),
		  &theme->small_button);
}

void styles_read(const struct reader *display, struct display_config *config)
{
	if (!config->model->styles)
		return;
	read_table(display, config);
	read_theme(display, config);
}

void styles_free(struct display_config *config)
{
	for (enum item_type_id id = 0; id < ITEM_TYPE_COUNT; id++)
		free((void *)config->styles.by_type[id].styles);
}
