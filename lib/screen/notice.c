#include "screen/notice.h"

#include "config/notification.h"
#include "layout/convert.h"
#include "screen/message.h"
#include "screen/typing.h"

/* The bottom of the screen, where the key and an alarm's status go. */
struct foot {
	struct surface surface;
	struct widget key;  /* with no type if there is none */
	struct rect beside; /* what the key leaves of it */
	struct rect above;
	int slots; /* that the key leaves */
};

static struct foot foot_of(const struct display_config *config, bool key_is_left, int least_height)
{
	struct foot foot = { .surface = display_config_surface(config, overlay_slots(config)) };
	struct rect area = surface_area(&foot.surface);
	int key_slots = surface_button_slots(&foot.surface);
	bool has_key = config->has_touch && foot.surface.slots > key_slots;

	if (has_key)
		foot.key = surface_button(&foot.surface, KEY_OK, false);
	foot.slots = foot.surface.slots - (has_key ? key_slots : 0);
	foot.above = rect_take_top(&area, area.height - MAX(foot.key.box.height, least_height));
	foot.key.box.x = key_is_left ? area.x : rect_right(area) - foot.key.box.width;
	foot.key.box.y = rect_bottom(area) - foot.key.box.height;

	int taken = has_key ? foot.key.box.width + surface_gap_across(&foot.surface) : 0;

	foot.beside = area;
	foot.beside.x += key_is_left ? taken : 0;
	foot.beside.width -= taken;
	return foot;
}

bool notice_key_hides_control(const struct display_config *config, const struct page *page,
			      bool key_is_left)
{
	struct foot foot = foot_of(config, key_is_left, 0);

	for (size_t i = 0; page && i < page->item_count; i++) {
		const struct item *item = &page->items[i];

		if (item->type->touch != TOUCH_NEVER &&
		    rect_overlaps(item_extent(&foot.surface.canvas, item).box, foot.key.box))
			return true;
	}
	return false;
}

static void add_key(struct overlay *overlay, const struct display_config *config,
		    const struct foot *foot, const struct notice *notice)
{
	overlay->pressed = notice->pressed;
	if (foot->key.type)
		overlay_add_key(overlay, config, foot->key, KEY_OK, notice->serial);
}

static bool leaves_room(const struct overlay *overlay, const struct foot *foot)
{
	for (size_t i = 0; i < overlay->page.item_count; i++) {
		if (rect_overlaps(item_extent(&foot->surface.canvas, &overlay->items[i]).box,
				  foot->key.box))
			return false;
	}
	return (int)overlay->page.item_count <= foot->slots;
}

static struct overlay *lay_out_beside(const struct display_config *config, const struct foot *foot,
				      const char *text, bool *cut)
{
	struct notification_layout area = config->notification;

	area.lines = MIN(area.lines, foot->slots);
	if (area.width)
		area.width = CLAMP(rect_right(foot->beside) - area.x, 1, area.width);
	return message_lay_out(config, &area, text, cut);
}

struct overlay *notice_lay_out(const struct display_config *config, const struct notice *notice,
			       bool *cut)
{
	struct foot foot = foot_of(config, notice->key_is_left, 0);
	bool are_cut[3];
	/* Where the user wants it, and else wherever the key leaves room. */
	struct overlay *tries[] = {
		message_lay_out(config, &config->notification, notice->text, &are_cut[0]),
		message_lay_out_within(config, config->notification, foot.above, foot.slots,
				       notice->text, &are_cut[1]),
		lay_out_beside(config, &foot, notice->text, &are_cut[2]),
	};
	size_t best = 0;

	while (best < ARRAY_SIZE(tries) &&
	       (!leaves_room(tries[best], &foot) || (are_cut[best] && !are_cut[0])))
		best++;
	if (best < ARRAY_SIZE(tries))
		add_key(tries[best], config, &foot, notice);
	else
		best = 0;
	for (size_t i = 0; i < ARRAY_SIZE(tries); i++) {
		if (i != best)
			free(tries[i]);
	}
	*cut = are_cut[best];
	return tries[best];
}

/* On the small OLEDs, one line that scrolls can say it all. */
static struct overlay *scroll_whole(const struct display_config *config, struct overlay *overlay,
				    const char *text, bool *cut)
{
	const struct item *first = overlay->items;

	if (!*cut || !first->look.scroll)
		return overlay;

	struct overlay *line = overlay_new(overlay->page.background);

	overlay_add(
		line, config,
		(struct overlay_item){ ITEM_TEXT, first->style, first->x, first->y, .text = text });
	*cut = !convert_text(first, text, &(struct value){ 0 });
	free(overlay);
	return line;
}

/* An alarm is to be read from across the room, so it is as large as its text allows. */
static struct overlay *lay_out_large(const struct display_config *config, struct rect room,
				     int most_lines, const char *text, bool *cut)
{
	struct notification_layout large = notification_layout_enlarged(config, room.height);
	struct overlay *overlay =
		message_lay_out_within(config, large, room, most_lines, text, cut);

	if (!*cut && !message_splits_words(config, &large, text))
		return overlay;
	free(overlay);
	overlay = message_lay_out_within(config, config->notification, room, most_lines, text, cut);
	return scroll_whole(config, overlay, text, cut);
}

/* Only the panels that the daemon draws can show this. */
static void highlight(struct item *status, uint32_t color)
{
	status->look.invert = true;
	if (!status->look.character_width)
		status->look.align = ALIGN_CENTER;
	status->look.appearance.background_color = color;
	status->look.appearance.text_color = 0xFFFFFF;
}

struct overlay *notice_lay_out_alarm(const struct display_config *config,
				     const struct notice *notice, bool *cut)
{
	struct surface surface = display_config_surface(config, overlay_slots(config));
	struct lettering lettering = surface_lettering(&surface, config->notification.style);
	int height = lettering_height(&surface, lettering);
	struct foot foot = foot_of(config, notice->key_is_left, height);
	bool has_status = foot.slots > 1;
	struct overlay *overlay =
		lay_out_large(config, foot.above, foot.slots - has_status, notice->text, cut);

	if (!notice->key_is_left && overlay->page.item_count > 0 && config->model->styles)
		rect_take_left(&foot.beside,
			       CLAMP(overlay->items->x - foot.beside.x, 0, foot.beside.width / 2));
	rect_take_top(&foot.beside, (foot.beside.height - height) / 2);
	if (has_status) {
		overlay_add_line(overlay, config, lettering, rect_take_top(&foot.beside, height),
				 notice->status, notice->count);
		highlight(&overlay->items[overlay->page.item_count - 1], notice->color);
	}
	add_key(overlay, config, &foot, notice);
	return overlay;
}
