#include "config/look.h"

#include "config/driver.h"

void look_read(const struct reader *reader, const struct display_config *config, struct item *item)
{
	if (config->driver->read_look)
		config->driver->read_look(reader, config, item);
}

void look_set_default(const struct display_config *config, struct item *item)
{
	struct error error;
	struct reader_status status = { .error = &error };
	struct reader no_keys = reader_root(&status, NULL);

	look_read(&no_keys, config, item);
}

static enum alignment default_alignment(const struct item *item)
{
	if (item->type->id == ITEM_BUTTON)
		return ALIGN_CENTER;
	return item->look.show_label ? ALIGN_RIGHT : ALIGN_LEFT;
}

void look_read_box(const struct reader *reader, struct box_defaults defaults, struct item *item)
{
	struct item_look *look = &item->look;

	look->width = reader_int(reader, "width", 1, MAX_SIDE, 0);
	look->height = reader_int(reader, "height", 1, defaults.max_height, defaults.height);
	look->show_label = reader_bool(reader, "show_label", defaults.show_label) &&
			   item->label != NULL &&
			   !reader_has(reader, "shows"); /* a caption writes its label itself */
	look->align = reader_choice(reader, "align", KEYS("left", "center", "right"),
				    (int)default_alignment(item));
	look->scroll = look->character_width && reader_bool(reader, "scroll", true);
}
