/* The dialog that asks before a touch counts. */
#include <string.h>

#include "layout/caption.h"
#include "screen/actions.h"
#include "screen/dialog.h"
#include "screen/message.h"
#include "util/log.h"

#define YES "Yes"

struct question {
	struct dialog dialog;
	struct value value;
};

static void on_pressed(struct dialog *dialog, const char *word)
{
	struct item_state *state = &dialog->screen->states[dialog->item->index];
	struct value value = CONTAINER_OF(dialog, struct question, dialog)->value;

	dialog_close(dialog->screen);
	if (strcmp(word, YES) == 0)
		contact_confirm(state, &value);
}

/* A second tap on the item that asks must not land on Yes. */
static struct dialog_keys choose_keys(const struct screen *screen, const struct item *item)
{
	static const char *const yes_first[] = { YES, "", "No", NULL };
	static const char *const no_first[] = { "No", "", YES, NULL };
	struct canvas canvas = display_config_canvas(screen->config);
	struct dialog_keys keys = { yes_first, .columns = 3 };

	if (rect_overlaps(item_extent(&canvas, item).box, dialog_first_key(screen, &keys)))
		keys.words = no_first;
	return keys;
}

/* A new reference. Nobody can agree to a number without being told it. */
static json_t *word_question(const struct item *item, const struct value *value)
{
	bool adds_value = value->kind != VALUE_BOOLEAN && !strstr(item->confirm, VALUE_FIELD);
	json_auto_t *template =
		json_sprintf("%s%s", item->confirm, adds_value ? " " VALUE_FIELD : "");
	AUTO_BUFFER written = { 0 };

	caption_add_value(&(struct shown_value){ .item = item }, value, &written);

	json_auto_t *words = json_string(buffer_text(&written));

	return action_fill_in(template, words);
}

static void ask(struct screen *screen, const struct item *item, struct value value)
{
	const struct dialog_keys keys = choose_keys(screen, item);
	struct rect room = dialog_room_above(screen, &keys, 1);
	int lines = screen->config->notification.lines;
	json_auto_t *text = word_question(item, &value);
	bool cut;

	while (lines > 0 && rect_is_empty(dialog_room_above(screen, &keys, lines)))
		lines--;
	if (lines == 0 || room.height < screen->config->notification.line_height) {
		log_warning(
			"%s: \"%s\" does nothing, because the screen has no room for its question",
			screen->config->name, item->name);
		return;
	}

	struct question *question = xcalloc(1, sizeof(*question));
	struct overlay *overlay =
		message_lay_out_within(screen->config, screen->config->notification, room, lines,
				       json_string_value(text), &cut);

	if (cut)
		log_warning("%s: the question of \"%s\" is too long for the screen, and was cut",
			    screen->config->name, item->name);
	*question = (struct question){ { .item = item, .pressed = on_pressed }, value };
	dialog_open(screen, &question->dialog);
	dialog_show(&question->dialog, overlay, &keys);
}

void question_withdraw(struct screen *screen)
{
	const struct item *item = screen->proposal.item;

	timer_stop(&screen->proposal.rest);
	screen->proposal.item = NULL;
	if (item)
		captions_follow(screen, item);
}

static void on_rested(void *context)
{
	struct screen *screen = context;
	const struct item *item = screen->proposal.item;

	question_withdraw(screen);
	ask(screen, item, screen->proposal.value);
}

void question_propose(struct item_state *state, const struct value *value, usec_t rest)
{
	struct screen *screen = state->screen;

	if (screen->proposal.item != state->item)
		question_withdraw(screen);
	screen->proposal.item = state->item;
	screen->proposal.value = *value;
	if (!rest) {
		on_rested(screen);
		return;
	}
	timer_start(&screen->proposal.rest, rest);
	captions_follow(screen, state->item);
}

const struct value *question_proposed(const struct item_state *state)
{
	return state->screen->proposal.item == state->item ? &state->screen->proposal.value : NULL;
}

void question_init(struct screen *screen)
{
	timer_init(&screen->proposal.rest, screen->timers, on_rested, screen);
}
