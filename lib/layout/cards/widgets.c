/* Chooses what is drawn for a card's item, from what the model has and the room allows. */
#include <string.h>

#include "layout/cards/internal.h"

#define FEW_OPTIONS 5

static bool is_within(struct rect box, struct rect room)
{
	return box.width <= room.width && box.height <= room.height;
}

static bool fits(const struct widget *widget, const struct widget_room *room)
{
	return is_within(widget->box, room->beside) || is_within(widget->box, room->below);
}

/* One that holds the same and is touched alike, so that no topic or entity changes. Or NULL. */
static const struct item_type *stand_in_for(const struct item_type *type)
{
	enum item_type_id id = type->id;

	if (type->touch == TOUCH_LATCHING)
		id = ITEM_TOGGLE;
	else if (type->touch == TOUCH_DRAGGED)
		id = ITEM_SLIDER;
	else if (type->touch == TOUCH_NEVER && type->holds == HOLDS_SCALED)
		id = ITEM_PROGRESS;
	return id == type->id ? NULL : item_type_get(id);
}

static struct widget styled(const struct surface *surface, const struct item_type *type, int number)
{
	struct style style = style_get(surface->canvas.styles, type, number);
	struct widget widget = { type, number, { 0, 0, style.width, style.height } };

	/* A clock's style need not have a box. */
	if (!style.width)
		widget.box.width = style_text_width(surface->canvas.styles, &style, "00:00:00");
	return widget;
}

/* The wanted style, or else the first that fits. */
static bool choose_styled(const struct surface *surface, const struct item *item,
			  const struct item_type *type, const struct widget_room *room,
			  struct widget *widget)
{
	size_t count = style_count(surface->canvas.styles, type);

	*widget = styled(surface, type,
			 type == item->type ? item->style : surface->theme->styles[type->id]);
	for (size_t i = 0; i < count && !fits(widget, room); i++)
		*widget = styled(surface, type, (int)i);
	return fits(widget, room);
}

static int clock_width(const struct surface *surface, const struct item *item)
{
	struct item clock = *item;

	clock.page = &(struct page){ .stored = -1 };
	clock.look.hidden = clock.look.scroll = clock.look.show_label = false;
	clock.look.width = surface->canvas.width;

	int width = item_extent(&surface->canvas, &clock).text_width;

	return item->look.character_width ? width : width_with_spare(width);
}

static struct rect drawn_size(const struct surface *surface, const struct card_item *member,
			      enum item_type_id id)
{
	const struct item *item = member->item;
	struct lettering lettering = { .look = &item->look };
	int line = lettering_height(surface, lettering);
	struct rect box = { .width = lettering_width(surface, lettering, 6), .height = line };

	if (id == ITEM_TOGGLE)
		box.width = line * 4 / 3;
	else if (id == ITEM_INDICATOR && !item->look.character_width)
		box.width = box.height = line * 2 / 3;
	else if (id == ITEM_INDICATOR)
		box.width = line;
	else if (id == ITEM_BATTERY)
		box.width = 2 * line + 2;
	else if (id == ITEM_SLIDER)
		box.width = 4 * line;
	else if (id == ITEM_PROGRESS && !item->look.character_width)
		box.height = MAX(line / 2, 1);
	else if (id == ITEM_GRAPH)
		box = (struct rect){ .width = 2 * box.width, .height = 2 * line };
	else if (id == ITEM_CLOCK)
		box.width = clock_width(surface, item);
	if (json_object_get(member->json, "width") && id == item->type->id)
		box.width = item->look.width;
	if (json_object_get(member->json, "height") && id == item->type->id)
		box.height = item->look.height;
	return box;
}

static bool has_type(const struct surface *surface, const struct item_type *type)
{
	return surface->canvas.styles ? style_count(surface->canvas.styles, type) > 0
				      : surface->model->types[type->id];
}

static bool choose_widget(const struct surface *surface, const struct card_item *member,
			  const struct item_type *type, const struct widget_room *room,
			  struct widget *widget)
{
	if (surface->canvas.styles)
		return choose_styled(surface, member->item, type, room, widget);
	*widget =
		(struct widget){ type, member->item->style, drawn_size(surface, member, type->id) };
	return fits(widget, room);
}

static struct card_part button_part(const struct surface *surface, enum card_part_kind kind,
				    const char *word)
{
	return (struct card_part){ kind, .widget = surface_button(surface, word, strlen(word) == 1),
				   .word = word };
}

static int choose_buttons(const struct surface *surface, const struct item *item,
			  struct card_part parts[MAX_PARTS])
{
	if (item->type->touch == TOUCH_TYPED) {
		parts[0] = button_part(surface, PART_EDIT, "Set");
		return 1;
	}
	/* The options go round, so one button reaches them all. */
	if (item->options &&
	    (surface->slots <= BASIC_SLOTS || json_array_size(item->options) <= FEW_OPTIONS)) {
		parts[0] = button_part(surface, PART_UP, "Next");
		return 1;
	}
	parts[0] = button_part(surface, PART_DOWN, "-");
	parts[1] = button_part(surface, PART_UP, "+");
	return 2;
}

/* A button that has the caption to itself needs a word only to tell it from a toggle. */
static const char *word_on(const struct surface *surface, const struct card *card, size_t member)
{
	size_t buttons = 0;

	for (size_t i = 0; i < card->count; i++)
		buttons += card->items[i].item->type->id == ITEM_BUTTON;
	if (card->is_row && (buttons > 1 || card->items[member].item->label))
		return card->items[member].title;
	return surface->canvas.styles && surface->slots > BASIC_SLOTS ? "Go" : NULL;
}

int widgets_choose(const struct surface *surface, const struct card *card, size_t member,
		   const struct widget_room *room, struct card_part parts[MAX_PARTS])
{
	const struct card_item *wanted = &card->items[member];
	const struct item_type *type = wanted->item->type;
	bool has_any = false;

	/* A caption writes these, and can say that they are unknown. */
	if (type->id == ITEM_TEXT || type->id == ITEM_NUMBER || item_type_is_output(type) ||
	    (type->touch != TOUCH_NEVER && !surface->has_touch))
		return 0;
	parts[0] = (struct card_part){ PART_ITEM, .word = NULL };
	if (type->id == ITEM_BUTTON)
		parts[0].word = word_on(surface, card, member);
	if (type->id == ITEM_BUTTON && !surface->canvas.styles) {
		parts[0].widget = surface_button(surface, parts[0].word, false);
		return 1;
	}
	for (const struct item_type *each = type; each; each = stand_in_for(each)) {
		has_any |= has_type(surface, each);
		if (has_type(surface, each) &&
		    choose_widget(surface, wanted, each, room, &parts[0].widget))
			return 1;
	}
	if (item_type_needs_buttons(type) || type->touch == TOUCH_DRAGGED)
		return choose_buttons(surface, wanted->item, parts);
	/* The value of a bar or a lamp is written anyway. */
	return has_any && (type->touch != TOUCH_NEVER || type->id == ITEM_CLOCK) ? -1 : 0;
}

bool widget_stretches(const struct surface *surface, const struct widget *widget)
{
	enum item_type_id id = widget->type->id;

	return !surface->canvas.styles && (id == ITEM_PROGRESS || id == ITEM_SLIDER);
}
