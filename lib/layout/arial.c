#include "layout/arial.h"

#include <string.h>

#include "util/mem.h"

#define EM 1000
#define DIGIT_WIDTH 556 /* and that of every character not listed */

static const struct {
	int width;
	const char *characters;
} widths[] = {
	{ 191, "'" },	       { 222, "ijl" },	    { 260, "|" },     { 278, " !,./:;I[\\]ft" },
	{ 333, "()-`r" },      { 334, "{}" },	    { 355, "\"" },    { 389, "*" },
	{ 469, "^" },	       { 500, "Jcksvxyz" }, { 584, "+<=>~" }, { 611, "FTZ" },
	{ 667, "&ABEKPSVXY" }, { 722, "CDHNRUw" },  { 778, "GOQ" },   { 833, "Mm" },
	{ 889, "%" },	       { 944, "W" },	    { 1015, "@" },
};

static int advance(char character)
{
	for (size_t i = 0; i < ARRAY_SIZE(widths); i++) {
		if (strchr(widths[i].characters, character))
			return widths[i].width;
	}
	return DIGIT_WIDTH;
}

int arial_width(const char *ascii, size_t length, int size)
{
	int total = 0;

	/* A bitmap font advances by whole pixels. */
	for (size_t i = 0; i < length; i++)
		total += (advance(ascii[i]) * size + EM / 2) / EM;
	return total;
}
