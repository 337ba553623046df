#include "draw/font.h"

#include <stdlib.h>

#include "draw/ascii.h"

static int compare(const void *wanted, const void *candidate)
{
	return (int)*(const uint32_t *)wanted - (int)*(const uint16_t *)candidate;
}

const uint16_t *font_find(const struct font *font, uint32_t character)
{
	const uint16_t *found =
		bsearch(&character, font->characters, font->count, sizeof(uint16_t), compare);

	return found ? font->rows + (found - font->characters) * font->height : NULL;
}

const uint16_t *font_glyph(const struct font *font, uint32_t character)
{
	const uint16_t *rows = font_find(font, character);

	return rows ? rows : font_find(font, (uint8_t)ascii_nearest(character));
}
