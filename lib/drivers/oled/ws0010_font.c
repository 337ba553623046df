#include "drivers/oled/ws0010_font.h"

#include <string.h>

#include "draw/ascii.h"
#include "draw/font.h"

#define NO_CODE (-1)
#define FIRST_KATAKANA 0xFF61 /* the half-width forms are in the font's order */
#define FIRST_KATAKANA_CODE 0xA1
#define LAST_KATAKANA_CODE 0xDF
#define ALL_DOTS 0x1F

/* A code's first row is what it is read back as. */
static const struct {
	uint8_t code;
	uint16_t character;
} extras[] = {
	{ 0x5C, 0x00A5 /* ¥ */ }, { 0x7E, 0x2192 /* → */ }, { 0x7F, 0x2190 /* ← */ },
	{ 0xDF, 0x00B0 /* ° */ }, { 0xE0, 0x03B1 /* α */ }, { 0xE1, 0x00E4 /* ä */ },
	{ 0xE2, 0x03B2 /* β */ }, { 0xE4, 0x00B5 /* µ */ }, { 0xE4, 0x03BC /* μ */ },
	{ 0xE5, 0x03C3 /* σ */ }, { 0xE6, 0x03C1 /* ρ */ }, { 0xE8, 0x221A /* √ */ },
	{ 0xEC, 0x00A2 /* ¢ */ }, { 0xEE, 0x00F1 /* ñ */ }, { 0xEF, 0x00F6 /* ö */ },
	{ 0xF3, 0x221E /* ∞ */ }, { 0xF4, 0x03A9 /* Ω */ }, { 0xF4, 0x2126 /* Ω */ },
	{ 0xF5, 0x00FC /* ü */ }, { 0xF6, 0x03A3 /* Σ */ }, { 0xF7, 0x03C0 /* π */ },
	{ 0xFD, 0x00F7 /* ÷ */ }, { 0xFF, CELL_FULL },
};

/* Cyrillic letters that look like Latin ones need no glyph. */
static const uint16_t cyrillic[] = u"АВЕКМНОРСТХаеорсух";
static const char latin[] = "ABEKMHOPCTXaeopcyx";

static bool is_shared_ascii(uint32_t character)
{
	return character >= ' ' && character < '~' && character != '\\';
}

uint32_t ws0010_character(uint8_t code)
{
	for (size_t i = 0; i < ARRAY_SIZE(extras); i++) {
		if (extras[i].code == code)
			return extras[i].character;
	}
	if (code >= FIRST_KATAKANA_CODE && code <= LAST_KATAKANA_CODE)
		return FIRST_KATAKANA + code - FIRST_KATAKANA_CODE;
	return is_shared_ascii(code) ? code : 0;
}

static int built_in_code(uint32_t character)
{
	if (is_shared_ascii(character))
		return (int)character;
	for (size_t i = 0; i < ARRAY_SIZE(extras); i++) {
		if (extras[i].character == character)
			return extras[i].code;
	}
	for (size_t i = 0; latin[i]; i++) {
		if (cyrillic[i] == character)
			return latin[i];
	}
	if (character >= FIRST_KATAKANA &&
	    character <= FIRST_KATAKANA + LAST_KATAKANA_CODE - FIRST_KATAKANA_CODE)
		return (int)character - FIRST_KATAKANA + FIRST_KATAKANA_CODE;
	return ascii_nearest(character) == ' ' ? ' ' : NO_CODE;
}

static bool is_shape(uint32_t character)
{
	return character > CELL_BAR || character == CELL_LAMP_ON || character == CELL_LAMP_OFF;
}

void ws0010_draw_glyph(uint32_t character, uint8_t rows[CELL_HEIGHT])
{
	static const uint8_t lamp_on[CELL_HEIGHT] = { 0, 0x0E, 0x1F, 0x1F, 0x1F, 0x0E };
	static const uint8_t lamp_off[CELL_HEIGHT] = { 0, 0x0E, 0x11, 0x11, 0x11, 0x0E };

	if (character == CELL_FULL) {
		memset(rows, ALL_DOTS, CELL_HEIGHT);
	} else if (character > CELL_BAR) {
		memset(rows, ALL_DOTS & ~(ALL_DOTS >> (character - CELL_BAR)), CELL_HEIGHT);
	} else if (is_shape(character)) {
		memcpy(rows, character == CELL_LAMP_ON ? lamp_on : lamp_off, CELL_HEIGHT);
	} else {
		const uint16_t *glyph = font_glyph(&font_5x8, character);

		for (int y = 0; y < CELL_HEIGHT; y++)
			rows[y] = (uint8_t)(glyph[y] >> (16 - CELL_WIDTH));
	}
}

static int place_of(const uint32_t glyphs[WS0010_GLYPHS], uint32_t character)
{
	for (int i = 0; i < WS0010_GLYPHS; i++) {
		if (glyphs[i] == character)
			return i;
	}
	return NO_CODE;
}

/* Puts the character in the first free place, unless it is there or there is none. */
static void admit(uint32_t glyphs[WS0010_GLYPHS], uint32_t character)
{
	int free_place = place_of(glyphs, 0);

	if (place_of(glyphs, character) == NO_CODE && free_place != NO_CODE)
		glyphs[free_place] = character;
}

static void want_glyphs(const struct cells *cells, bool shapes, uint32_t wanted[WS0010_GLYPHS])
{
	for (int i = 0; i < CELL_ROWS * CELL_COLUMNS; i++) {
		uint32_t character = cells->at[i / CELL_COLUMNS][i % CELL_COLUMNS];

		if (shapes ? is_shape(character)
			   : built_in_code(character) == NO_CODE && font_find(&font_5x8, character))
			admit(wanted, character);
	}
}

static uint8_t code_of(const uint32_t glyphs[WS0010_GLYPHS], uint32_t character)
{
	int code = built_in_code(character);

	if (code == NO_CODE)
		code = place_of(glyphs, character);
	if (code == NO_CODE)
		code = built_in_code((uint8_t)ascii_nearest(character));
	return code == NO_CODE ? '?' : (uint8_t)code;
}

void ws0010_encode(const struct cells *cells, uint32_t glyphs[WS0010_GLYPHS],
		   struct ws0010_codes *out)
{
	uint32_t wanted[WS0010_GLYPHS] = { 0 };

	/* There are six shapes, and nothing can stand in for them. */
	want_glyphs(cells, true, wanted);
	want_glyphs(cells, false, wanted);
	for (int i = 0; i < WS0010_GLYPHS; i++) {
		if (place_of(wanted, glyphs[i]) == NO_CODE)
			glyphs[i] = 0;
	}
	for (int i = 0; i < WS0010_GLYPHS; i++)
		admit(glyphs, wanted[i]);
	for (int y = 0; y < CELL_ROWS; y++) {
		for (int x = 0; x < CELL_COLUMNS; x++)
			out->at[y][x] = code_of(glyphs, cells->at[y][x]);
	}
}
