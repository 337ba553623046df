#include "screen/dialog.h"

#include <stdio.h>
#include <string.h>

/* Nobody is answering. */
#define DIALOG_TIME SECONDS(30)

void dialog_close(struct screen *screen)
{
	struct dialog *dialog = screen->dialog;

	if (!dialog)
		return;
	screen->dialog = NULL;
	timer_stop(&dialog->expiry);
	/* The driver still points to the page, until it hears of the new view. */
	screen_update_view(screen);
	free(dialog->overlay);
	free(dialog);
}

static void on_expired(void *screen)
{
	dialog_close(screen);
}

void dialog_open(struct screen *screen, struct dialog *dialog)
{
	dialog_close(screen);
	dialog->screen = screen;
	timer_init(&dialog->expiry, screen->timers, on_expired, screen);
	screen->dialog = dialog;
	screen->dialog_count++;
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

static void add_key(struct dialog *dialog, struct overlay *overlay, const struct surface *surface,
		    struct widget key, const char *word)
{
	const struct display_config *config = dialog->screen->config;
	struct item *button = &overlay->items[overlay->page.item_count];
	struct value written;

	dialog->words[overlay->page.item_count] = word;
	overlay_add(overlay, config,
		    (struct overlay_item){ ITEM_BUTTON, key.style, key.box.x, key.box.y,
					   .width = key.box.width, .height = key.box.height,
					   .label = word });
	/* A touch that was meant for an earlier dialog must find nothing. */
	snprintf(overlay->names[button->index], sizeof(overlay->names[0]), "(key %u.%u)",
		 dialog->screen->dialog_count, (unsigned int)button->index);
	button->name = overlay->names[button->index];
	if (!surface->canvas.styles)
		return;

	struct item text = surface_word(surface, key.box, word, &written);

	overlay_add(overlay, config,
		    (struct overlay_item){ ITEM_TEXT, text.style, text.x, text.y,
					   .text = written.text });
}

void dialog_show(struct dialog *dialog, struct overlay *overlay, const struct dialog_keys *keys)
{
	struct grid grid = grid_of(dialog->screen, keys);
	struct overlay *old = dialog->overlay;

	memset(dialog->words, 0, sizeof(dialog->words));
	for (int i = 0; keys->words[i]; i++) {
		struct widget key = grid.key;

		key.box.x += i % keys->columns * grid.across;
		key.box.y += i / keys->columns * grid.down;
		if (*keys->words[i])
			add_key(dialog, overlay, &grid.surface, key, keys->words[i]);
	}
	dialog->overlay = overlay;
	timer_start(&dialog->expiry, DIALOG_TIME);
	screen_update_view(dialog->screen);
	free(old);
}

const struct item *dialog_find_key(const struct screen *screen, const char *name)
{
	const struct page *page = dialog_page(screen);

	for (size_t i = 0; page && page == screen->view.page && i < page->item_count; i++) {
		if (screen->dialog->words[i] && strcmp(page->items[i].name, name) == 0)
			return &page->items[i];
	}
	return NULL;
}

void dialog_press(struct screen *screen, const struct item *key)
{
	screen->dialog->pressed(screen->dialog, screen->dialog->words[key->index]);
}
