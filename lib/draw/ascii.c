#include "draw/ascii.h"

#include "util/mem.h"

#define FIRST_LATIN 0xA0

/* U+00A0 to U+017F, 32 to a line. */
static const char latin[] = " !cL*Y|S\"ca<--R-o+23'uP.,1o>****"
			    "AAAAAAACEEEEIIIIDNOOOOOxOUUUUYPs"
			    "aaaaaaaceeeeiiiidnooooo/ouuuuypy"
			    "AaAaAaCcCcCcCcDdDdEeEeEeEeEeGgGg"
			    "GgGgHhHhIiIiIiIiIiIiJjKkkLlLlLlL"
			    "lLlNnNnNnnNnOoOoOoOoRrRrRrSsSsSs"
			    "SsTtTtTtUuUuUuUuUuUuWwYyYZzZzZzs";

static const struct {
	uint16_t first;
	uint16_t last;
	char nearest;
} others[] = {
	{ 0x0218, 0x0218, 'S' }, { 0x0219, 0x0219, 's' },  { 0x021A, 0x021A, 'T' },
	{ 0x021B, 0x021B, 't' }, { 0x03BC, 0x03BC, 'u' },  { 0x2000, 0x200A, ' ' },
	{ 0x2010, 0x2015, '-' }, { 0x2018, 0x201B, '\'' }, { 0x201C, 0x201F, '"' },
	{ 0x2022, 0x2022, '*' }, { 0x2026, 0x2026, '.' },  { 0x202F, 0x202F, ' ' },
	{ 0x2082, 0x2082, '2' }, { 0x20AC, 0x20AC, 'E' },  { 0x2190, 0x2190, '<' },
	{ 0x2191, 0x2191, '^' }, { 0x2192, 0x2192, '>' },  { 0x2193, 0x2193, 'v' },
	{ 0x2212, 0x2212, '-' },
};

static const struct {
	uint16_t character;
	char spelling[4];
} spellings[] = {
	{ 0x00A3, "GBP" }, { 0x00B1, "+/-" }, { 0x00BC, "1/4" }, { 0x00BD, "1/2" },
	{ 0x00BE, "3/4" }, { 0x00C6, "AE" },  { 0x00DF, "ss" },	 { 0x00E6, "ae" },
	{ 0x0152, "OE" },  { 0x0153, "oe" },  { 0x03A9, "Ohm" }, { 0x2026, "..." },
	{ 0x20AC, "EUR" }, { 0x2126, "Ohm" },
};

char ascii_nearest(uint32_t character)
{
	if (character >= ' ' && character <= '~')
		return (char)character;
	if (character >= FIRST_LATIN && character - FIRST_LATIN < sizeof(latin) - 1)
		return latin[character - FIRST_LATIN];
	for (size_t i = 0; i < ARRAY_SIZE(others); i++) {
		if (character >= others[i].first && character <= others[i].last)
			return others[i].nearest;
	}
	return '?';
}

const char *ascii_spelling(uint32_t character)
{
	for (size_t i = 0; i < ARRAY_SIZE(spellings); i++) {
		if (spellings[i].character == character)
			return spellings[i].spelling;
	}
	return NULL;
}
