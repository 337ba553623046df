#include "tools/sim/panels/oled_state.h"

#include "draw/cells.h"
#include "util/utf8.h"

static bool has_cells(const struct oled_view *view)
{
	return view->board->controller->has_cells;
}

static bool is_lit(const struct oled_view *view, int x, int y)
{
	int from_right = view->width - 1 - x;
	int from_bottom = view->height - 1 - y;

	if (view->rotate == 90)
		return board_is_lit(view->board, from_bottom, x);
	if (view->rotate == 180)
		return board_is_lit(view->board, from_right, from_bottom);
	if (view->rotate == 270)
		return board_is_lit(view->board, y, from_right);
	return board_is_lit(view->board, x, y);
}

static json_t *dots_to_json(const struct oled_view *view)
{
	int width = view->width * (has_cells(view) ? CELL_WIDTH : 1);
	int height = view->height * (has_cells(view) ? CELL_HEIGHT : 1);
	json_t *rows = json_array();

	for (int y = 0; y < height; y++) {
		AUTO_BUFFER row = { 0 };

		for (int x = 0; x < width; x++)
			buffer_add_text(&row, is_lit(view, x, y) ? "#" : ".");
		json_array_append_new(rows, json_string(buffer_text(&row)));
	}
	return rows;
}

static void add_cells(const struct oled_view *view, int row, struct buffer *out)
{
	for (int x = 0; x < view->width; x++) {
		char bytes[UTF8_MAX_BYTES];

		buffer_add(
			out, bytes,
			utf8_encode(sim_ws0010_character_at(&view->board->ws0010, x, row), bytes));
	}
}

static json_t *cells_to_json(const struct oled_view *view)
{
	json_t *lines = json_array();
	json_t *codes = json_array();

	for (int y = 0; y < view->height; y++) {
		AUTO_BUFFER line = { 0 };

		add_cells(view, y, &line);
		json_array_append_new(lines, json_string(buffer_text(&line)));
		for (int x = 0; x < view->width; x++)
			json_array_append_new(codes, json_integer(sim_ws0010_code_at(
							     &view->board->ws0010, x, y)));
	}
	return json_pack("{so so}", "lines", lines, "codes", codes);
}

void oled_view_to_json(const struct oled_view *view, json_t *out)
{
	const struct board *board = view->board;

	json_object_update_new(out, json_pack("{sb si sb so s{sI sI sI}}", "plugged",
					      board->plugged, "backlight", board_brightness(board),
					      "motor", board->motor, "dots", dots_to_json(view),
					      "counters", "beeps", (json_int_t)board->beeps,
					      "bytes", (json_int_t)board->bytes, "errors",
					      (json_int_t)board->errors));
	if (has_cells(view))
		json_object_update_new(out, cells_to_json(view));
}

/* Braille puts two by four dots in a character. */
static void add_braille(const struct oled_view *view, int top, struct buffer *out)
{
	static const uint8_t bits[4][2] = { { 1, 8 }, { 2, 16 }, { 4, 32 }, { 64, 128 } };

	for (int x = 0; x < view->width; x += 2) {
		uint32_t character = 0x2800;
		char bytes[UTF8_MAX_BYTES];

		for (int dot = 0; dot < 8; dot++) {
			if (is_lit(view, x + dot % 2, top + dot / 2))
				character |= bits[dot / 2][dot % 2];
		}
		buffer_add(out, bytes, utf8_encode(character, bytes));
	}
}

void oled_view_to_text(const struct oled_view *view, struct buffer *out)
{
	buffer_printf(out, "brightness %d%s\n", board_brightness(view->board),
		      view->board->motor ? ", vibrating" : "");
	for (int y = 0; y < view->height; y += has_cells(view) ? 1 : 4) {
		buffer_add_text(out, "|");
		if (has_cells(view))
			add_cells(view, y, out);
		else
			add_braille(view, y, out);
		buffer_add_text(out, "|\n");
	}
}
