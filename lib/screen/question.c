/* The dialog that asks before a button's press counts. */
#include <string.h>

#include "json/reader.h"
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

void question_ask(struct item_state *button)
{
	/* A card's buttons are on the right, where a second tap must not land on Yes. */
	const struct dialog_keys keys = { KEYS(YES, "No"), .columns = 2 };
	struct screen *screen = button->screen;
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

	for (size_t i = 0; i < overlay->page.item_count; i++)
		overlay->items[i].y += spare / 2;
	question->button = button;
	question->dialog.pressed = on_pressed;
	dialog_open(screen, &question->dialog);
	dialog_show(&question->dialog, overlay, &keys);
}
