#include "screen/pin.h"

#include <string.h>

#include "screen/command.h"
#include "screen/keypad.h"
#include "util/log.h"

#define FIRST_WAIT_SECONDS 2
#define LONGEST_WAIT_SECONDS (15 * 60)
#define MOST_COUNTED_TRIES 1000

struct pin_dialog {
	struct keypad keypad;
	const struct page *page;
	int direction; /* in which the finger was turning, or 0 */
};

/* Pages with one PIN share one count of wrong tries, under the name of the first. */
static const char *counting_name(const struct screen *screen, const struct page *page)
{
	const struct page *first = screen->layout->pages;

	while (!page_has_same_pin(first, page))
		first++;
	return first->name;
}

static int wrong_tries(const struct screen *screen, const char *name)
{
	json_int_t tries = json_integer_value(saved_get(screen, SAVED_PINS, name));

	return (int)CLAMP(tries, 0, MOST_COUNTED_TRIES);
}

static int seconds_to_wait(int tries)
{
	return tries == 0 ? 0 : MIN(FIRST_WAIT_SECONDS << MIN(tries - 1, 16), LONGEST_WAIT_SECONDS);
}

static void start_waiting(struct screen *screen, int tries)
{
	usec_t until = timers_now(screen->timers) + SECONDS(seconds_to_wait(tries));

	screen->pins_wait_until = MAX(screen->pins_wait_until, until);
}

/* Or switching the power off and on would be quicker than waiting. */
void pins_restore(struct screen *screen)
{
	for (size_t i = 0; i < screen->layout->page_count; i++)
		start_waiting(screen, wrong_tries(screen, screen->layout->pages[i].name));
}

static usec_t time_to_wait(const struct screen *screen)
{
	return screen->pins_wait_until - timers_now(screen->timers);
}

static void show(struct dialog *dialog)
{
	struct keypad *keypad = CONTAINER_OF(dialog, struct keypad, dialog);
	usec_t left = time_to_wait(dialog->screen);
	int seconds = (int)((left + SECONDS(1) - 1) / SECONDS(1));
	AUTO_BUFFER line = { 0 };

	if (left > 0) {
		buffer_printf(&line, "Wait %d s", seconds);
		timer_start(&dialog->tick, left - SECONDS(seconds - 1));
	} else {
		typing_print(&keypad->typing, &line);
	}
	keypad_show(keypad, left > 0 ? "Wrong PIN" : "PIN", buffer_text(&line), NULL);
}

static void turn_to(struct screen *screen, const struct page *page)
{
	dialog_close(screen);
	view_turn_to(screen, page);
	idle_postpone_home(screen);
}

static void check(struct pin_dialog *asking)
{
	struct typing *typing = &asking->keypad.typing;
	struct screen *screen = asking->keypad.dialog.screen;
	const char *name = counting_name(screen, asking->page);
	int tries = wrong_tries(screen, name) + 1;

	if (strcmp(typing->text, asking->page->pin) == 0) {
		saved_put(screen, SAVED_PINS, name, NULL);
		turn_to(screen, asking->page);
		return;
	}
	saved_put(screen, SAVED_PINS, name, json_integer(tries));
	saved_hurry(screen);
	start_waiting(screen, tries);
	log_warning("%s: a wrong PIN was typed for the page %s; the next try is in %d s",
		    screen->config->name, asking->page->name, seconds_to_wait(tries));
	*typing = typing_start_secret(strlen(asking->page->pin), typing->has_keypad);
	show(&asking->keypad.dialog);
}

/* Whoever lacks the PIN must still be able to turn to the pages beyond. */
static void pass_by(struct pin_dialog *asking)
{
	struct screen *screen = asking->keypad.dialog.screen;

	if (asking->direction)
		turn_to(screen,
			layout_next_open_page(screen->layout, screen->page, asking->direction));
	else
		dialog_close(screen);
}

static void on_pressed(struct dialog *dialog, const char *word)
{
	struct pin_dialog *asking = CONTAINER_OF(dialog, struct pin_dialog, keypad.dialog);

	if (strcmp(word, KEY_CANCEL) == 0)
		pass_by(asking);
	else if (time_to_wait(dialog->screen) > 0)
		return;
	else if (typing_press(&asking->keypad.typing, word, NULL) == TYPING_DONE)
		check(asking);
	else
		show(dialog);
}

static bool ask(struct screen *screen, const struct page *page, int direction, struct error *error)
{
	struct pin_dialog *asking = xcalloc(1, sizeof(*asking));
	size_t length = strlen(page->pin);

	*asking = (struct pin_dialog){ .keypad.dialog = { .pressed = on_pressed, .ticked = show },
				       .page = page,
				       .direction = direction };
	if (!keypad_open(screen, &asking->keypad, typing_start_secret(length, true),
			 typing_start_secret(length, false), error))
		return error_prefix(error, "the PIN of %s", page->name);
	show(&asking->keypad.dialog);
	return true;
}

bool pin_turn_page(struct screen *screen, json_t *input, struct error *error)
{
	struct value_text name = input_print(input);
	const struct page *page = layout_need_page(screen->layout, screen->page, name.text, error);

	if (page_has_pin(page) && !page_has_same_pin(page, screen->page) &&
	    !screen->rules.is_running)
		return ask(screen, page, page_direction(name.text), error);
	return screen_set_page(screen, input, error);
}
