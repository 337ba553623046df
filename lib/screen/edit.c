/* The dialog in which an entry's number is typed. typing.c has what each key does. */
#include "screen/edit.h"

#include <string.h>

#include "layout/caption.h"
#include "layout/names.h"
#include "screen/dialog.h"
#include "screen/typing.h"

#define TEXTS 2
#define MOST_KEYS 16

struct editor {
	struct dialog dialog;
	struct item_state *entry;
	struct typing typing;
	const char *words[MOST_KEYS + 1];
	struct dialog_keys keys;
	bool was_refused; /* the limits take the place of the title */
};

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

static void add_limits(const struct item *item, struct buffer *out)
{
	struct item bare = *item;

	bare.unit = NULL;
	caption_add_value(&(struct shown_value){ .item = &bare },
			  &(struct value){ VALUE_NUMBER, .number = item->min }, out);
	buffer_add_text(out, " .. ");
	caption_add_value(&(struct shown_value){ .item = &bare },
			  &(struct value){ VALUE_NUMBER, .number = item->max }, out);
}

/* The unit is left out before any digit is. */
static void add_line(struct overlay *overlay, const struct screen *screen, struct rect box,
		     const char *words, const char *unit)
{
	struct surface surface = display_config_surface(screen->config, screen->slots);
	struct item text = lettering_item(&surface, surface_usual_lettering(&surface), box);
	AUTO_FREE char *whole = xasprintf("%s%s%s", words, unit ? " " : "", unit ? unit : "");
	struct value line = caption_compose(
		&surface.canvas, &text, caption_fits(&surface.canvas, &text, whole) ? whole : words,
		"", "");

	overlay_add(overlay, screen->config,
		    (struct overlay_item){ ITEM_TEXT, text.style, text.x, text.y, .text = line.text,
					   .width = box.width, .height = box.height });
}

static int line_height(const struct screen *screen)
{
	struct surface surface = display_config_surface(screen->config, screen->slots);

	return lettering_height(&surface, surface_usual_lettering(&surface));
}

static void show(struct editor *editor)
{
	const struct screen *screen = editor->dialog.screen;
	const struct item *item = editor->entry->item;
	const struct display_config *config = screen->config;
	struct overlay *overlay =
		overlay_new(config->model->styles ? config->theme.background : -1);
	struct rect room = dialog_room_above(screen, &editor->keys, TEXTS);
	int height = line_height(screen);
	AUTO_FREE char *title = name_title(item->label, item->name);
	AUTO_BUFFER limits = { 0 };
	AUTO_BUFFER number = { 0 };

	add_limits(item, &limits);
	typing_print(&editor->typing, &number);
	rect_take_left(&room, dialog_first_key(screen, &editor->keys).x - room.x);
	rect_take_top(&room, (room.height - TEXTS * height) / 2);
	add_line(overlay, screen, rect_take_top(&room, height),
		 editor->was_refused ? buffer_text(&limits) : title, NULL);
	add_line(overlay, screen, rect_take_top(&room, height), buffer_text(&number), item->unit);
	dialog_show(&editor->dialog, overlay, &editor->keys);
}

static void on_pressed(struct dialog *dialog, const char *word)
{
	struct editor *editor = CONTAINER_OF(dialog, struct editor, dialog);
	struct item_state *entry = editor->entry;
	struct value value;
	enum typing_result result = typing_press(&editor->typing, word, &value);

	editor->was_refused |= result == TYPING_REFUSED;
	if (result == TYPING_GOES_ON || result == TYPING_REFUSED) {
		show(editor);
		return;
	}
	dialog_close(dialog->screen);
	if (result == TYPING_DONE)
		contact_enter(entry, &value);
}

static bool choose_keys(const struct screen *screen, struct editor *editor)
{
	const struct item_state *entry = editor->entry;
	const struct value *present = item_state_is_true(entry) ? &entry->value : NULL;

	for (size_t i = 0; i < ARRAY_SIZE(arrangements); i++) {
		const char *const *words = arrangements[i].words;

		editor->typing = typing_start(entry->item, present, arrangements[i].is_keypad);
		for (size_t j = 0; j <= MOST_KEYS; j++)
			editor->words[j] = words[j] ? typing_word(&editor->typing, words[j]) : NULL;
		editor->keys = (struct dialog_keys){ editor->words, arrangements[i].columns, true };
		if (dialog_room_above(screen, &editor->keys, TEXTS).height >=
		    TEXTS * line_height(screen))
			return true;
	}
	return false;
}

static const struct item *find_entry(const struct layout *layout, const json_t *name,
				     struct error *error)
{
	const struct item *item = layout_need_item(layout, input_print(name).text, error);

	if (!item || item->type->touch == TOUCH_TYPED)
		return item;
	error_set(error, ERROR_INVALID_VALUE, "%s is not an entry", item->name);
	return NULL;
}

void edit_check(const struct reader *reader, const struct action_scope *scope, json_t *name)
{
	struct error error;

	if (!find_entry(scope->layout, name, &error))
		reader_fail(reader, "edit", "%s", error.text);
}

bool edit_run(struct screen *screen, json_t *name, struct error *error)
{
	const struct item *item = find_entry(screen->layout, name, error);

	if (!item)
		return false;

	struct editor *editor = xcalloc(1, sizeof(*editor));

	editor->entry = &screen->states[item->index];
	editor->dialog.pressed = on_pressed;
	if (!choose_keys(screen, editor)) {
		free(editor);
		return error_set(error, ERROR_NOT_SUPPORTED,
				 "%s: the screen has no room for the keys", item->name);
	}
	dialog_open(screen, &editor->dialog);
	show(editor);
	return true;
}
