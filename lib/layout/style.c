#include "layout/style.h"

#include "layout/arial.h"
#include "util/utf8.h"

/* For a type of which a model's table has no style at all. */
#define UNKNOWN_SIDE 48
#define UNKNOWN_FONT_SIZE 24
/* From here on, most scripts have square characters. */
#define FIRST_WIDE_CHARACTER 0x2E80
/* These sit on the letter before them. */
#define FIRST_ACCENT 0x300
#define LAST_ACCENT 0x36F

static struct style estimate(const struct style_list *list, const struct item_type *type)
{
	struct style style = { .width = UNKNOWN_SIDE, .height = UNKNOWN_SIDE, .color = NO_COLOR };

	if (list->count > 0)
		style = list->styles[0];
	else if (item_type_is_written(type))
		style = (struct style){ .size = UNKNOWN_FONT_SIZE, .color = NO_COLOR };
	style.origin = STYLE_ESTIMATED;
	style.low = style.high = 0;
	style.range_is_configured = false;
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

/* The ASCII character that is about as wide, for one that is not square. */
static char stand_in(uint32_t character)
{
	bool is_capital = (character >= 0xC0 && character <= 0xDE) ||	/* accented */
			  (character >= 0x391 && character <= 0x3A9) || /* Greek */
			  (character >= 0x400 && character <= 0x42F);	/* Cyrillic */

	if (character < 0x80)
		return (char)character;
	return is_capital ? 'O' : 'n';
}

int style_text_width(const struct style_table *table, const struct style *style, const char *text)
{
	int width = 0;

	while (*text) {
		uint32_t character = utf8_next(&text);
		char ascii = stand_in(character);

		if (character >= FIRST_WIDE_CHARACTER)
			width += style->size;
		else if (character < FIRST_ACCENT || character > LAST_ACCENT)
			width += arial_width(&ascii, 1, style->size);
	}
	return (width * table->font_width + 99) / 100;
}
