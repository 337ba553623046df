#include "screen/dialog.h"

/* Nobody is answering. */
#define DIALOG_TIME SECONDS(30)

void dialog_close(struct screen *screen)
{
	struct dialog *dialog = screen->dialog;

	question_withdraw(screen);
	if (!dialog)
		return;
	screen->dialog = NULL;
	timer_stop(&dialog->expiry);
	timer_stop(&dialog->tick);
	/* The driver still points to the page, until it hears of the new view. */
	screen_update_view(screen);
	free(dialog->overlay);
	free(dialog);
}

static void on_expired(void *screen)
{
	dialog_close(screen);
}

static void on_tick(void *context)
{
	struct dialog *dialog = context;

	dialog->ticked(dialog);
}

void dialog_open(struct screen *screen, struct dialog *dialog)
{
	dialog_close(screen);
	dialog->screen = screen;
	timer_init(&dialog->expiry, screen->timers, on_expired, screen);
	timer_init(&dialog->tick, screen->timers, on_tick, dialog);
	timer_start(&dialog->expiry, DIALOG_TIME);
	dialog->serial = ++screen->key_serial;
	screen->dialog = dialog;
}

const struct item *dialog_item(const struct screen *screen)
{
	return screen->dialog ? screen->dialog->item : screen->proposal.item;
}

const struct page *dialog_page(const struct screen *screen)
{
	return screen->dialog && screen->dialog->overlay ? &screen->dialog->overlay->page : NULL;
}

/* Where the keys go. All have the size of the widest. */
struct grid {
	struct surface surface;
	struct widget key; /* the first */
	int across;	   /* from one key to the next */
	int down;
	int slots;
};

static struct grid grid_of(const struct screen *screen, const struct dialog_keys *keys)
{
	struct grid grid = { .surface = display_config_surface(screen->config, screen->slots) };
	struct rect area = surface_area(&grid.surface);
	int count = 0;

	for (; keys->words[count]; count++) {
		struct widget key =
			surface_button(&grid.surface, keys->words[count], keys->are_small);

		if (key.box.width > grid.key.box.width)
			grid.key = key;
		grid.slots += *keys->words[count] ? surface_button_slots(&grid.surface) : 0;
	}

	int rows = (count + keys->columns - 1) / keys->columns;
	int spare = area.width - keys->columns * grid.key.box.width;
	int wanted_gap = surface_gap_across(&grid.surface) * (keys->are_small && rows == 1 ? 3 : 1);
	int gap = CLAMP(spare / (keys->columns - 1), 0, wanted_gap);

	grid.across = grid.key.box.width + gap;
	grid.down = grid.key.box.height + surface_gap_down(&grid.surface);
	grid.key.box.x = area.x + (spare - gap * (keys->columns - 1)) / 2;
	grid.key.box.y = rect_bottom(area) - grid.key.box.height - (rows - 1) * grid.down;
	return grid;
}

struct rect dialog_room_above(const struct screen *screen, const struct dialog_keys *keys,
			      int texts)
{
	struct grid grid = grid_of(screen, keys);
	struct rect area = surface_area(&grid.surface);

	if (grid.key.box.x < area.x || grid.slots + texts > screen->slots)
		return (struct rect){ 0 };
	return rect_take_top(&area, grid.key.box.y - area.y);
}

struct rect dialog_first_key(const struct screen *screen, const struct dialog_keys *keys)
{
	return grid_of(screen, keys).key.box;
}

static void on_pressed(struct screen *screen, const char *word)
{
	timer_start(&screen->dialog->expiry, DIALOG_TIME);
	screen->dialog->pressed(screen->dialog, word);
}

void dialog_show(struct dialog *dialog, struct overlay *overlay, const struct dialog_keys *keys)
{
	struct grid grid = grid_of(dialog->screen, keys);
	struct overlay *old = dialog->overlay;

	overlay->pressed = on_pressed;
	for (int i = 0; keys->words[i]; i++) {
		struct widget key = grid.key;

		key.box.x += i % keys->columns * grid.across;
		key.box.y += i / keys->columns * grid.down;
		if (*keys->words[i])
			overlay_add_key(overlay, dialog->screen->config, key, keys->words[i],
					dialog->serial);
	}
	dialog->overlay = overlay;
	screen_update_view(dialog->screen);
	free(old);
}
