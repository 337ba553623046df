/* The dialog in which an entry's number is typed. */
#include "screen/edit.h"

#include "layout/caption.h"
#include "layout/names.h"
#include "screen/keypad.h"

struct editor {
	struct keypad keypad;
	struct item_state *entry;
	bool was_refused; /* the limits take the place of the title */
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

static void show(struct editor *editor)
{
	const struct item *item = editor->entry->item;
	AUTO_FREE char *title = name_title(item->label, item->name);
	AUTO_BUFFER limits = { 0 };
	AUTO_BUFFER number = { 0 };

	add_limits(item, &limits);
	typing_print(&editor->keypad.typing, &number);
	keypad_show(&editor->keypad, editor->was_refused ? buffer_text(&limits) : title,
		    buffer_text(&number), item->unit);
}

static void on_pressed(struct dialog *dialog, const char *word)
{
	struct editor *editor = CONTAINER_OF(dialog, struct editor, keypad.dialog);
	struct item_state *entry = editor->entry;
	struct value value;
	enum typing_result result = typing_press(&editor->keypad.typing, word, &value);

	editor->was_refused |= result == TYPING_REFUSED;
	if (result == TYPING_GOES_ON || result == TYPING_REFUSED) {
		show(editor);
		return;
	}
	dialog_close(dialog->screen);
	if (result == TYPING_DONE)
		contact_enter(entry, &value);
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

	if (!item || !guards_allow_action(screen, item))
		return item != NULL;

	struct item_state *entry = &screen->states[item->index];
	const struct value *present = item_state_is_true(entry) ? &entry->value : NULL;
	struct editor *editor = xcalloc(1, sizeof(*editor));

	editor->entry = entry;
	editor->keypad.dialog = (struct dialog){ .item = item, .pressed = on_pressed };
	if (!keypad_open(screen, &editor->keypad, typing_start(item, present, true),
			 typing_start(item, present, false), error))
		return error_prefix(error, "%s", item->name);
	show(editor);
	return true;
}
