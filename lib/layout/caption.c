#include "layout/caption.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "layout/convert.h"
#include "layout/format.h"
#include "util/utf8.h"
#include "util/words.h"

#define LONGEST_KEPT_WORD 6
#define LEAST_KEPT_BYTES 3

bool caption_fits(const struct canvas *canvas, const struct item *item, const char *text)
{
	int width = item_text_width(canvas, item, text);
	size_t most = (size_t)item->text_length;

	if (utf8_length(text) > most ||
	    (canvas->styles && strlen(text) > most * BYTES_PER_CHARACTER))
		return false;
	if (!item->look.width)
		return true;
	return item->look.character_width ? width <= item->look.width
					  : estimate_fits(width, item->look.width);
}

/* Drops the last character, and the spaces before it. Returns false if nothing is left. */
static bool shorten(char *text)
{
	size_t length = strlen(text);

	while (length > 0 && (text[length - 1] & 0xC0) == 0x80)
		length--;
	length -= length > 0;
	while (length > 0 && text[length - 1] == ' ')
		length--;
	text[length] = '\0';
	return length > 0;
}

/* What surrounds the text that is to be cut. */
struct surroundings {
	const char *start;
	const char *ending;
	size_t least; /* bytes of the text that are worth showing */
};

/* Does nothing if `line` has been filled already, and leaves it empty if too little fits. */
static void cut_to_fit(const struct canvas *canvas, const struct item *item, const char *text,
		       struct surroundings around, struct buffer *line)
{
	struct value kept;

	if (line->length > 0)
		return;
	convert_text(item, text, &kept);
	do {
		buffer_printf(line, "%s%s%s", around.start, kept.text, around.ending);
		if (strlen(kept.text) >= around.least &&
		    caption_fits(canvas, item, buffer_text(line)))
			return;
		buffer_clear(line);
	} while (shorten(kept.text));
}

/* A character is a large part of a line of 16. */
static const char *dots_of(const struct item *item)
{
	return item->look.character_width ? "." : ELLIPSIS;
}

/* The last word stays if it can, as it is often what tells "Garden lamp 1" from "Garden lamp 2". */
static void shorten_label(const struct canvas *canvas, const struct item *item, const char *label,
			  const char *separator, const char *values, struct buffer *line)
{
	const char *last = strrchr(label, ' ');
	const char *space = *values ? " " : "";
	AUTO_FREE char *ending = xasprintf("%s%s%s", dots_of(item), space, values);

	if (last && utf8_length(last) <= LONGEST_KEPT_WORD + 1) {
		AUTO_FREE char *rest = xasprintf("%.*s", (int)(last - label), label);
		AUTO_FREE char *tail = xasprintf(
			"%s%s%s%s", dots_of(item), last,
			*values && !item->look.character_width ? separator : space, values);

		cut_to_fit(canvas, item, rest, (struct surroundings){ "", tail, LEAST_KEPT_BYTES },
			   line);
	}
	cut_to_fit(canvas, item, label, (struct surroundings){ "", ending, 1 }, line);
}

/* What has to be cut anyway can spare a third of a wide line for the label. */
static void shorten_both(const struct canvas *canvas, const struct item *item, const char *label,
			 const char *separator, const char *values, struct buffer *line)
{
	struct item third = *item;
	AUTO_BUFFER start = { 0 };

	third.look.width /= 3;
	third.text_length /= 3;
	if (*label && caption_fits(canvas, &third, label))
		buffer_printf(&start, "%s%s", label, separator);
	cut_to_fit(canvas, &third, label,
		   (struct surroundings){ "", ELLIPSIS " ", LEAST_KEPT_BYTES }, &start);
	cut_to_fit(canvas, item, values, (struct surroundings){ buffer_text(&start), ELLIPSIS, 1 },
		   line);
}

/* Where all characters are as wide, spaces put the values at the right edge. */
static void add_whole(const struct item *item, const char *label, const char *separator,
		      const char *values, struct buffer *line)
{
	int columns =
		item->look.character_width ? item->look.width / item->look.character_width : 0;
	int spare =
		MIN(columns, item->text_length) - (int)(utf8_length(label) + utf8_length(values));

	if (!*label || !*values)
		buffer_printf(line, "%s%s", label, values);
	else if (columns)
		buffer_printf(line, "%s%*s%s", label, MAX(spare, 1), "", values);
	else
		buffer_printf(line, "%s%s%s", label, separator, values);
}

struct value caption_compose(const struct canvas *canvas, const struct item *item,
			     const char *label, const char *separator, const char *values)
{
	AUTO_BUFFER line = { 0 };
	struct value value;

	add_whole(item, label, separator, values, &line);
	if (!caption_fits(canvas, item, buffer_text(&line))) {
		buffer_clear(&line);
		shorten_label(canvas, item, label, separator, values, &line);
	}
	if (line.length == 0 && (item->look.scroll || caption_fits(canvas, item, values)))
		buffer_add_text(&line, values);
	else if (line.length == 0)
		shorten_both(canvas, item, label, separator, values, &line);
	convert_text(item, buffer_text(&line), &value);
	return value;
}

/* Two decimals are enough to read, or three digits of a number that is smaller than that. */
static int decimals_to_write(const struct item *item, double number)
{
	int most = fabs(number) < 0.1 && number != 0 ? 2 - (int)floor(log10(fabs(number))) : 2;

	return MAX(
		number_decimals(number, MIN(most, MAX_DECIMALS)),
		number_decimals(item->step, item->type->touch == TOUCH_TYPED ? MAX_DECIMALS : 3));
}

static void add_unit(const char *unit, struct buffer *out)
{
	if (unit && *unit)
		buffer_printf(out, "%s%s", strcmp(unit, "\u00B0") == 0 ? "" : " ", unit);
}

static void add_number(const struct shown_value *shown, const struct value *value,
		       struct buffer *out)
{
	const struct item *item = shown->item;
	char rounded[16];
	AUTO_BUFFER text = { 0 };

	snprintf(rounded, sizeof(rounded), "{:.%df}", decimals_to_write(item, value->number));
	format_apply(shown->format ? shown->format : rounded, value_print(value).text,
		     &value->number, item->decimal_comma, &text);
	buffer_add_text(out, buffer_text(&text));
	if (!shown->format)
		add_unit(item->unit, out);
}

static void add_words(const struct shown_value *shown, const char *words, struct buffer *out)
{
	AUTO_BUFFER text = { 0 };
	json_auto_t *input = json_string(words);
	enum number_parse parse = word_to_number(input, &(double){ 0 });

	format_apply(shown->format ? shown->format : "{}", words, NULL, false, &text);
	buffer_add_text(out, buffer_text(&text));
	/* A text's own format has written the unit, and a word needs none. */
	if (!shown->format && !shown->item->format &&
	    (parse == NUMBER_OK || parse == NUMBER_AMBIGUOUS))
		add_unit(shown->item->unit, out);
}

void caption_add_value(const struct shown_value *shown, const struct value *value,
		       struct buffer *out)
{
	const char *word = json_string_value(map_look_up_value(shown->words, value));

	if (word)
		buffer_add_text(out, word);
	else if (value->kind == VALUE_NUMBER)
		add_number(shown, value, out);
	else if (value->kind == VALUE_BOOLEAN)
		add_words(shown, value->on ? "On" : "Off", out);
	else
		add_words(shown, value->text, out);
}
