/* The dialog that asks before a button's press counts. */
#include <string.h>

#include "screen/dialog.h"
#include "screen/message.h"
#include "util/log.h"

#define YES "Yes"

struct question {
	struct dialog dialog;
	struct item_state *button;
};

static void on_pressed(struct dialog *dialog, const char *word)
{
	struct item_state *button = CONTAINER_OF(dialog, struct question, dialog)->button;

	dialog_close(dialog->screen);
	if (strcmp(word, YES) == 0)
		contact_imitate_tap(button);
}

/* A second tap on the button that asks must not land on Yes. */
static struct dialog_keys choose_keys(const struct screen *screen, const struct item *button)
{
	static const char *const yes_first[] = { YES, "", "No", NULL };
	static const char *const no_first[] = { "No", "", YES, NULL };
	struct canvas canvas = display_config_canvas(screen->config);
	struct dialog_keys keys = { yes_first, .columns = 3 };

	if (rect_overlaps(item_extent(&canvas, button).box, dialog_first_key(screen, &keys)))
		keys.words = no_first;
	return keys;
}

void question_ask(struct item_state *button)
{
	struct screen *screen = button->screen;
	const struct dialog_keys keys = choose_keys(screen, button->item);
	struct notification_layout area = screen->config->notification;
	struct rect room = dialog_room_above(screen, &keys, 1);
	bool cut;

	area.lines = MIN(area.lines, room.height / area.line_height);
	while (area.lines > 0 && rect_is_empty(dialog_room_above(screen, &keys, area.lines)))
		area.lines--;
	if (area.lines == 0) {
		log_warning(
			"%s: \"%s\" does nothing, because the screen has no room for its question",
			screen->config->name, button->item->name);
		return;
	}
	area.y = room.y;
	area.centred = false;

	struct question *question = xcalloc(1, sizeof(*question));
	struct overlay *overlay =
		message_lay_out(screen->config, &area, button->item->confirm, &cut);
	int spare = room.height - (int)overlay->page.item_count * area.line_height;

	if (cut)
		log_warning("%s: the question of \"%s\" is too long for the screen, and was cut",
			    screen->config->name, button->item->name);
	for (size_t i = 0; i < overlay->page.item_count; i++)
		overlay->items[i].y += spare / 2;
	question->button = button;
	question->dialog.pressed = on_pressed;
	dialog_open(screen, &question->dialog);
	dialog_show(&question->dialog, overlay, &keys);
}
