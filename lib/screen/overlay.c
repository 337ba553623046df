#include "screen/overlay.h"

#include <stdio.h>
#include <string.h>

#include "config/look.h"
#include "layout/caption.h"
#include "layout/convert.h"

/* No layout can have this name, so a touch on such an item finds nothing to act on. */
static const char item_name[] = "(overlay)";

struct overlay *overlay_new(int background)
{
	struct overlay *overlay = xcalloc(1, sizeof(*overlay));

	overlay->page = (struct page){
		.background = background, .stored = -1, .items = overlay->items, .is_overlay = true
	};
	return overlay;
}

int overlay_slots(const struct display_config *config)
{
	return MIN(config->slots, BASIC_SLOTS);
}

void overlay_add(struct overlay *overlay, const struct display_config *config,
		 struct overlay_item wanted)
{
	size_t index = overlay->page.item_count++;
	struct item *item = &overlay->items[index];

	*item = (struct item){
		.name = item_name,
		.label = wanted.label,
		.type = item_type_get(wanted.type),
		.page = &overlay->page,
		.index = index,
		.slot = (int)index,
		.x = wanted.x,
		.y = wanted.y,
		.style = wanted.style,
		.text_length = config->model->text_length,
	};
	look_set_default(config, item);
	if (wanted.width) {
		item->look.width = wanted.width;
		item->look.height = wanted.height;
	}
	if (item->type->holds == HOLDS_TEXT)
		convert_text(item, wanted.text, &item->initial);
	else
		item->initial = (struct value){ VALUE_NUMBER, .number = wanted.raw };
}

void overlay_add_line(struct overlay *overlay, const struct display_config *config,
		      struct lettering lettering, struct rect box, const char *label,
		      const char *value)
{
	struct surface surface = display_config_surface(config, config->slots);
	struct item text = lettering_item(&surface, lettering, box);
	struct value line = caption_compose(&surface.canvas, &text, label, " ", value);

	overlay_add(overlay, config,
		    (struct overlay_item){ ITEM_TEXT, text.style, text.x, text.y, .text = line.text,
					   .width = box.width, .height = box.height });
}

void overlay_add_key(struct overlay *overlay, const struct display_config *config,
		     struct widget key, const char *word, unsigned int serial)
{
	struct surface surface = display_config_surface(config, config->slots);
	size_t index = overlay->page.item_count;
	struct value written;

	overlay_add(overlay, config,
		    (struct overlay_item){ ITEM_BUTTON, key.style, key.box.x, key.box.y,
					   .width = key.box.width, .height = key.box.height,
					   .label = word });
	snprintf(overlay->names[index], sizeof(overlay->names[index]), "(key %u.%u)", serial,
		 (unsigned int)index);
	overlay->items[index].name = overlay->names[index];
	overlay->words[index] = word;
	if (!surface.canvas.styles)
		return;

	struct item text = surface_word(&surface, key.box, word, &written);

	overlay_add(overlay, config,
		    (struct overlay_item){ ITEM_TEXT, text.style, text.x, text.y,
					   .text = written.text });
}

static const struct overlay *overlay_of(const struct page *page)
{
	return CONTAINER_OF(page, const struct overlay, page);
}

const struct item *overlay_find_key(const struct page *page, const char *name)
{
	for (size_t i = 0; page && page->is_overlay && i < page->item_count; i++) {
		if (overlay_of(page)->words[i] && strcmp(page->items[i].name, name) == 0)
			return &page->items[i];
	}
	return NULL;
}

void overlay_press(struct screen *screen, const struct item *key)
{
	const struct overlay *overlay = overlay_of(key->page);

	overlay->pressed(screen, overlay->words[key->index]);
}

const struct value *overlay_value(const struct item *item)
{
	return item->page->is_overlay ? &item->initial : NULL;
}
