#include "screen/keypad.h"

#include "layout/caption.h"

#define TEXTS 2

static const struct {
	int columns;
	bool is_keypad;
	const char *words[MOST_KEYS + 1];
} arrangements[] = {
	{ 4,
	  true,
	  { "1", "2", "3", KEY_CANCEL, "4", "5", "6", KEY_DELETE, "7", "8", "9", "", KEY_SIGN, "0",
	    KEY_POINT, KEY_OK } },
	{ 5,
	  true,
	  { "1", "2", "3", "4", "5", "6", "7", "8", "9", "0", KEY_CANCEL, KEY_SIGN, KEY_POINT,
	    KEY_DELETE, KEY_OK } },
	{ 4, false, { KEY_CANCEL, KEY_LESS, KEY_MORE, KEY_OK } },
};

static int line_height(const struct screen *screen)
{
	struct surface surface = display_config_surface(screen->config, screen->slots);

	return lettering_height(&surface, surface_usual_lettering(&surface));
}

void keypad_show(struct keypad *keypad, const char *title, const char *line, const char *unit)
{
	const struct screen *screen = keypad->dialog.screen;
	const struct display_config *config = screen->config;
	struct surface surface = display_config_surface(config, screen->slots);
	struct lettering lettering = surface_usual_lettering(&surface);
	struct overlay *overlay =
		overlay_new(config->model->styles ? config->theme.background : -1);
	struct rect room = dialog_room_above(screen, &keypad->keys, TEXTS);
	int height = lettering_height(&surface, lettering);
	AUTO_FREE char *whole = xasprintf("%s%s%s", line, unit ? " " : "", unit ? unit : "");

	rect_take_left(&room, dialog_first_key(screen, &keypad->keys).x - room.x);
	rect_take_top(&room, (room.height - TEXTS * height) / 2);

	struct item text = lettering_item(&surface, lettering, room);

	overlay_add_line(overlay, config, lettering, rect_take_top(&room, height), title, "");
	overlay_add_line(overlay, config, lettering, rect_take_top(&room, height),
			 caption_fits(&surface.canvas, &text, whole) ? whole : line, "");
	dialog_show(&keypad->dialog, overlay, &keypad->keys);
}

bool keypad_open(struct screen *screen, struct keypad *keypad, struct typing on_digits,
		 struct typing one_by_one, struct error *error)
{
	for (size_t i = 0; i < ARRAY_SIZE(arrangements); i++) {
		const char *const *words = arrangements[i].words;

		keypad->typing = arrangements[i].is_keypad ? on_digits : one_by_one;
		for (size_t j = 0; j <= MOST_KEYS; j++)
			keypad->words[j] = words[j] ? typing_word(&keypad->typing, words[j]) : NULL;
		keypad->keys = (struct dialog_keys){ keypad->words, arrangements[i].columns, true };
		if (dialog_room_above(screen, &keypad->keys, TEXTS).height >=
		    TEXTS * line_height(screen)) {
			dialog_open(screen, &keypad->dialog);
			return true;
		}
	}
	free(keypad);
	return error_set(error, ERROR_NOT_SUPPORTED, "the screen has no room for the keys");
}
