#include "config/color.h"

#include <string.h>
#include <strings.h>

static const struct {
	const char *name;
	uint32_t color;
} named_colors[] = {
	{ "black", 0x000000 }, { "white", 0xFFFFFF },  { "gray", 0x808080 },
	{ "grey", 0x808080 },  { "red", 0xE53935 },    { "orange", 0xFB8C00 },
	{ "green", 0x43A047 }, { "yellow", 0xFDD835 }, { "cyan", 0x00ACC1 },
	{ "blue", 0x1E88E5 },  { "purple", 0x8E24AA },
};

static bool parse_hex(const char *text, uint32_t *color)
{
	size_t digits = text[0] == '#' ? strspn(text + 1, "0123456789abcdefABCDEF") : 0;

	if ((digits != 3 && digits != 6) || text[digits + 1] != '\0')
		return false;

	uint32_t value = (uint32_t)strtoul(text + 1, NULL, 16);

	if (digits == 3)
		value = ((value & 0xF00) << 8 | (value & 0xF0) << 4 | (value & 0xF)) * 0x11;
	*color = value;
	return true;
}

uint32_t color_read(const struct reader *reader, const char *key, uint32_t fallback)
{
	const char *text = reader_string(reader, key, NULL);
	uint32_t color = fallback;

	if (!text || parse_hex(text, &color))
		return color;
	for (size_t i = 0; i < ARRAY_SIZE(named_colors); i++) {
		if (strcasecmp(named_colors[i].name, text) == 0)
			return named_colors[i].color;
	}
	reader_fail(reader, key,
		    "\"%s\" is not a colour; use #RRGGBB, #RGB, black, white, gray, red, orange, "
		    "yellow, green, cyan, blue or purple",
		    text);
	return fallback;
}
