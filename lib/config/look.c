#include "config/drawn.h"
#include "draw/scene.h"
#include "drivers/mseries/theme.h"

#define BOX_KEYS "width", "height", "align", "show_label"
#define LONGEST_SIDE 4095

const char *const *drawn_item_keys(const struct panel_model *model)
{
	static const char *const mseries[] = { BOX_KEYS, THEME_KEYS, "switch", "frequency", NULL };
	static const char *const ssd1305[] = { BOX_KEYS, "size", "invert", "scroll", NULL };
	static const char *const ws0010[] = { BOX_KEYS, "scroll", NULL };

	if (model->driver == DRIVER_MSERIES)
		return mseries;
	return model->driver == DRIVER_SSD1305 ? ssd1305 : ws0010;
}

static void allow_only(const struct reader *reader, const char *key, bool allowed, const char *kind)
{
	if (!allowed && reader_has(reader, key))
		reader_fail(reader, key, "is only for %s", kind);
}

/* Returns the default height. */
static int read_mseries_look(const struct reader *reader, const struct display_config *config,
			     struct item *item)
{
	struct item_look *look = &item->look;
	enum item_type_id id = item->type->id;

	look->theme = theme_read(reader, &config->wiring.theme);
	if (item_type_is_written(item->type) && !reader_has(reader, "color"))
		look->theme.color = look->theme.text_color;
	allow_only(reader, "switch", id == ITEM_BUTTON || id == ITEM_TOGGLE,
		   "a button or a toggle");
	allow_only(reader, "frequency", id == ITEM_PWM, "a pwm item");
	look->switch_number = reader_int(reader, "switch", 1, 4, 0);
	look->frequency = reader_int(reader, "frequency", 0, 100, 50);
	look->hidden = id == ITEM_PWM || (look->switch_number && !reader_has(reader, "x") &&
					  !reader_has(reader, "y"));
	if (id == ITEM_PICTURE) {
		/* The module does not say how large a picture is. */
		reader_require(reader, "width");
		reader_require(reader, "height");
	}
	return theme_line_height(&look->theme) + (id == ITEM_BUTTON ? 6 : 0);
}

/* Returns the default height. */
static int read_ssd1305_look(const struct reader *reader, const struct display_config *config,
			     struct item *item)
{
	struct item_look *look = &item->look;

	look->size =
		reader_choice(reader, "size", KEYS("small", "medium", "large", "huge"), SIZE_SMALL);
	look->invert = reader_bool(reader, "invert", false);
	look->hidden = item->type->id == ITEM_MOTOR;
	if (look->hidden && config->wiring.motor.kind == OUTPUT_NONE)
		reader_fail(reader, "type", "needs the display's \"motor\" setting");
	if (item->type->id == ITEM_GRAPH)
		return MAX(config->height - item->y, 1);
	return text_size_height(look->size);
}

static enum alignment default_alignment(const struct item *item)
{
	if (item->type->id == ITEM_BUTTON)
		return ALIGN_CENTER;
	return item->look.show_label ? ALIGN_RIGHT : ALIGN_LEFT;
}

/* The WF57M cannot clip a text. */
static void check_text_fits(const struct reader *reader, const struct item *item)
{
	const struct item_look *look = &item->look;
	bool has_text = item_type_is_written(item->type) ||
			(look->show_label && item->type->id != ITEM_PICTURE);
	int needed = theme_line_height(&look->theme);

	if (has_text && !look->hidden && look->height < needed)
		reader_fail(reader, "height", "must be at least %d, the height of its text",
			    needed);
}

void drawn_item_read(const struct reader *reader, const struct display_config *config,
		     struct item *item)
{
	enum panel_driver driver = config->model->driver;
	struct item_look *look = &item->look;
	int height = 1;

	if (!reader_ok(reader))
		return;
	if (driver == DRIVER_MSERIES)
		height = read_mseries_look(reader, config, item);
	else if (driver == DRIVER_SSD1305)
		height = read_ssd1305_look(reader, config, item);
	look->width = reader_int(reader, "width", 1, LONGEST_SIDE, 0);
	look->height =
		reader_int(reader, "height", 1, driver == DRIVER_WS0010 ? 1 : LONGEST_SIDE, height);
	look->show_label =
		reader_bool(reader, "show_label", driver == DRIVER_MSERIES) && item->label != NULL;
	look->align = reader_choice(reader, "align", KEYS("left", "center", "right"),
				    (int)default_alignment(item));
	look->scroll = reader_bool(reader, "scroll", true);
	if (driver == DRIVER_MSERIES)
		check_text_fits(reader, item);
}
