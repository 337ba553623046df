#include "layout/style.h"

#include "layout/arial.h"
#include "util/utf8.h"

/* For a type of which a model's table has no style at all. */
#define UNKNOWN_SIDE 48
#define UNKNOWN_FONT_SIZE 24
/* From here on, most scripts have square characters. */
#define FIRST_WIDE_CHARACTER 0x2E80

static struct style estimate(const struct style_list *list, const struct item_type *type)
{
	struct style style = { .width = UNKNOWN_SIDE, .height = UNKNOWN_SIDE, .color = NO_COLOR };

	if (list->count > 0)
		style = list->styles[0];
	else if (item_type_is_written(type))
		style = (struct style){ .size = UNKNOWN_FONT_SIZE, .color = NO_COLOR };
	style.origin = STYLE_ESTIMATED;
	style.low = style.high = 0;
	return style;
}

struct style style_get(const struct style_table *table, const struct item_type *type, int number)
{
	const struct style_list *list = &table->by_type[type->id];
	struct style style =
		(size_t)number < list->count ? list->styles[number] : estimate(list, type);

	if (!style.height)
		style.height = style_line_height(style.size);
	return style;
}

int style_text_width(const struct style_table *table, const struct style *style, const char *text)
{
	int width = 0;

	while (*text) {
		uint32_t character = utf8_next(&text);
		/* Other letters are taken to be as wide as an average one. */
		char ascii = (char)(character < 0x80 ? character : 'n');

		width += character >= FIRST_WIDE_CHARACTER ? style->size
							   : arial_width(&ascii, 1, style->size);
	}
	return (width * table->font_width + 99) / 100;
}
