#include "drivers/mseries/appearance.h"

#include "config/color.h"

struct appearance appearance_read(const struct reader *reader, const struct appearance *defaults)
{
	struct appearance appearance;

	appearance.color = color_read(reader, "color", defaults->color);
	appearance.text_color = color_read(reader, "text_color", defaults->text_color);
	appearance.background_color =
		color_read(reader, "background_color", defaults->background_color);
	appearance.font = reader_int(reader, "font", 0, 7, defaults->font);
	appearance.font_size = reader_int(reader, "font_size", 6, 200, defaults->font_size);
	return appearance;
}
