#include "screen/message.h"

#include <string.h>

#include "layout/caption.h"
#include "util/buffer.h"
#include "util/utf8.h"

#define BLANKS " \t\r\n"

_Static_assert(MAX_NOTIFICATION_LINES <= BASIC_SLOTS, "each line takes a slot");

struct wrapper {
	const struct display_config *config;
	const struct notification_layout *area;
	struct style style; /* only if the area has a width */
};

bool message_fits_width(const struct display_config *config, const struct style *style,
			const char *line, int width)
{
	return estimate_fits(style_text_width(&config->styles, style, line), width);
}

static bool fits_within(const struct wrapper *wrapper, const char *line, int width)
{
	const struct display_config *config = wrapper->config;

	if (utf8_length(line) > (size_t)wrapper->area->line_length)
		return false;
	if (!width)
		return true;
	return strlen(line) <= (size_t)config->model->text_length * BYTES_PER_CHARACTER &&
	       message_fits_width(config, &wrapper->style, line, width);
}

static bool fits(const struct wrapper *wrapper, const char *line)
{
	return fits_within(wrapper, line, wrapper->area->width);
}

/* How far `text` can go on one line, with `ending` after it. */
static const char *furthest_end(const struct wrapper *wrapper, const char *text, const char *ending)
{
	const char *end = text;

	while (*end && *end != '\n') {
		const char *next = end;

		utf8_next(&next);

		AUTO_FREE char *line = xasprintf("%.*s%s", (int)(next - text), text, ending);

		if (!fits(wrapper, line))
			break;
		end = next;
	}
	return end;
}

/* Where a line ends: at a newline, else at a space if it can. It has at least one character. */
static const char *line_end(const struct wrapper *wrapper, const char *text)
{
	const char *end = furthest_end(wrapper, text, "");

	if (end == text) {
		utf8_next(&end);
		return end;
	}
	for (const char *space = end; space > text; space--) {
		if (!*space || strchr(BLANKS, *space))
			return space;
	}

	/* A word may have the spare width, rather than be split. */
	size_t length = strcspn(text, BLANKS);
	AUTO_FREE char *word = xasprintf("%.*s", (int)length, text);
	int whole_width = width_with_spare(wrapper->area->width);

	return fits_within(wrapper, word, whole_width) ? text + length : end;
}

static void add_trimmed(struct buffer *line, const char *text, const char *end)
{
	while (end > text && strchr(BLANKS, end[-1]))
		end--;
	buffer_add(line, text, (size_t)(end - text));
}

/* The last line of a text that is too long: as much as fits before the dots. */
static void add_cut(const struct wrapper *wrapper, struct buffer *line, const char *text)
{
	const char *dots = ELLIPSIS;

	while (dots[1] && !fits(wrapper, dots))
		dots++;
	add_trimmed(line, text, furthest_end(wrapper, text, dots));
	buffer_add_text(line, dots);
}

static void centre_vertically(struct overlay *overlay, int room, int line_height)
{
	int height = (int)overlay->page.item_count * line_height;

	for (size_t i = 0; i < overlay->page.item_count; i++)
		overlay->items[i].y += MAX(room - height, 0) / 2;
}

static struct wrapper wrapper_for(const struct display_config *config,
				  const struct notification_layout *area)
{
	struct wrapper wrapper = { .config = config, .area = area };

	if (area->width)
		wrapper.style = style_get(&config->styles, item_type_get(ITEM_TEXT), area->style);
	return wrapper;
}

bool message_splits_words(const struct display_config *config,
			  const struct notification_layout *area, const char *text)
{
	struct wrapper wrapper = wrapper_for(config, area);

	while (*(text += strspn(text, BLANKS))) {
		text = line_end(&wrapper, text);
		if (!strchr(BLANKS, *text))
			return true;
	}
	return false;
}

struct overlay *message_lay_out(const struct display_config *config,
				const struct notification_layout *area, const char *text, bool *cut)
{
	struct wrapper wrapper = wrapper_for(config, area);
	struct overlay *overlay = overlay_new(area->background);

	text += strspn(text, BLANKS);
	for (int number = 0; *text && number < area->lines; number++) {
		const char *end = line_end(&wrapper, text);
		const char *rest = end + strspn(end, BLANKS);
		AUTO_BUFFER line = { 0 };

		if (*rest && number == area->lines - 1)
			add_cut(&wrapper, &line, text);
		else
			add_trimmed(&line, text, end);
		overlay_add(overlay, config,
			    (struct overlay_item){ ITEM_TEXT, area->style, area->x,
						   area->y + number * area->line_height,
						   .text = buffer_text(&line) });
		text = rest;
	}
	if (area->centred)
		centre_vertically(overlay, config->height, area->line_height);
	*cut = *text != '\0';
	return overlay;
}

struct overlay *message_lay_out_within(const struct display_config *config,
				       struct notification_layout area, struct rect room,
				       int most_lines, const char *text, bool *cut)
{
	area.lines = MAX(MIN(MIN(area.lines, most_lines), room.height / area.line_height), 1);
	area.y = room.y;
	area.centred = false;

	struct overlay *overlay = message_lay_out(config, &area, text, cut);

	centre_vertically(overlay, room.height, area.line_height);
	return overlay;
}
