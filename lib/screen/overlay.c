#include "screen/overlay.h"

#include "config/look.h"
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

const struct value *overlay_value(const struct item *item)
{
	return item->page->is_overlay ? &item->initial : NULL;
}
