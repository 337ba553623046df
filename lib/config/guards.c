#include "config/guards.h"

#include <string.h>

#include "config/condition.h"

void guards_need_slots(const struct reader *reader, const struct display_config *config,
		       bool keypad)
{
	int key_slots =
		surface_button_slots(&(struct surface){ .canvas = display_config_canvas(config) });
	/* A question has a text and two keys. The smallest way to type has two texts and four. */
	int needed = keypad ? 2 + 4 * key_slots : 1 + 2 * key_slots;

	if (config->has_touch && config->slots < needed)
		reader_fail(reader, NULL,
			    "needs %d slots for the page that it opens, and \"slots\" is %d",
			    needed, config->slots);
}

/* No message may repeat what was given: it may be the PIN with one wrong key. */
static void read_pin(const struct reader *reader, struct page *page)
{
	json_t *pin = reader_get(reader, "pin");
	struct value_text digits = input_print(pin);
	size_t length = strspn(digits.text, "0123456789");

	if (json_is_true(pin))
		reader_fail(reader, "pin",
			    "must be the digits: true only keeps the PIN of a page that is in use, "
			    "in a layout sent at run time");
	else if (digits.text[length] || length < MIN_PIN_LENGTH || length > MAX_PIN_LENGTH)
		reader_fail(reader, "pin", "must be %d to %d digits, in double quotes",
			    MIN_PIN_LENGTH, MAX_PIN_LENGTH);
	else
		memcpy(page->pin, digits.text, length + 1);
}

void guards_read_page(const struct reader *reader, const struct display_config *config,
		      struct page *page)
{
	page->hidden = reader_bool(reader, "hidden", false);
	if (!reader_get(reader, "pin"))
		return;
	read_pin(reader, page);
	guards_need_slots(reader, config, true);
}

static void read_confirm(const struct reader *reader, const struct display_config *config,
			 struct item *item)
{
	item->confirm = reader_string(reader, "confirm", NULL);
	if (!item->confirm)
		return;
	if (item->type->touch == TOUCH_MOMENTARY)
		reader_refuse(reader, KEYS("on_long_press"), "button with \"confirm\"");
	guards_need_slots(reader, config, false);
}

void guards_read_item(const struct reader *reader, const struct draft *draft, struct item *item)
{
	if (!item_takes_fingers(item) && reader_keys_ok(reader, KEYS("type")))
		reader_refuse(reader, KEYS("enabled", "confirm"), item->type->name);
	if (item->page->stored >= 0 && item->type->id != ITEM_TEXT && reader_get(reader, "visible"))
		reader_fail(reader, "visible",
			    "a stored page's widgets are the display's own, and only a text can be "
			    "hidden");
	read_confirm(reader, draft->config, item);
	item->enabled = condition_read(reader, "enabled", draft, false);
	item->visible = condition_read(reader, "visible", draft, false);
	if (item->visible)
		draft->layout->conditions[item->visible->index]->hides_items = true;
}
