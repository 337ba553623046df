#include "layout/cards/surface.h"

#include "layout/caption.h"
#include "util/utf8.h"

static int margin_of(const struct surface *surface)
{
	/* The small OLEDs have no line to spare. */
	if (surface->look.character_width)
		return 0;
	return MIN(surface->canvas.width, surface->canvas.height) / 24;
}

struct rect surface_area(const struct surface *surface)
{
	struct rect screen = { 0, 0, surface->canvas.width, surface->canvas.height };

	return rect_inset(screen, margin_of(surface), margin_of(surface));
}

int surface_gap_across(const struct surface *surface)
{
	return surface->look.character_width ? surface->look.character_width
					     : CLAMP(margin_of(surface) * 3 / 4, 4, 14);
}

int surface_gap_down(const struct surface *surface)
{
	return surface->look.character_width ? 0 : MAX(margin_of(surface) / 2, 2);
}

struct lettering surface_lettering(const struct surface *surface, int style)
{
	return (struct lettering){ surface->canvas.styles ? style : 0, &surface->look };
}

static struct style style_of(const struct surface *surface, struct lettering lettering)
{
	if (!surface->canvas.styles)
		return (struct style){ .size = lettering.look->appearance.font_size };
	return style_get(surface->canvas.styles, item_type_get(ITEM_TEXT), lettering.style);
}

struct lettering surface_usual_lettering(const struct surface *surface)
{
	return surface_lettering(surface, surface->theme->styles[ITEM_TEXT]);
}

int lettering_height(const struct surface *surface, struct lettering lettering)
{
	const struct item_look *look = lettering.look;

	if (surface->canvas.styles)
		return style_of(surface, lettering).height;
	if (look->character_width)
		return look->character_width == 1 ? 1 : text_size_height(look->size);
	return appearance_line_height(&look->appearance);
}

int lettering_box(const struct surface *surface, struct lettering lettering)
{
	return style_of(surface, lettering).width;
}

int lettering_width(const struct surface *surface, struct lettering lettering, int count)
{
	int per_cent = surface->canvas.styles ? surface->canvas.styles->font_width : 100;

	if (lettering.look->character_width)
		return count * lettering.look->character_width;
	return count * style_of(surface, lettering).size * per_cent / 200;
}

struct item lettering_item(const struct surface *surface, struct lettering lettering,
			   struct rect box)
{
	struct style style = style_of(surface, lettering);
	struct item item = {
		.type = item_type_get(ITEM_TEXT),
		.x = box.x,
		.y = box.y,
		.style = lettering.style,
		.look = *lettering.look,
		.text_length = surface->model->text_length,
	};

	item.look.width = style.width ? MIN(box.width, style.width) : box.width;
	item.look.height = box.height;
	if (style.width && style.align != ALIGN_LEFT)
		item.x -= (style.width - item.look.width) / (style.align == ALIGN_CENTER ? 2 : 1);
	return item;
}

static int width_of(const struct surface *surface, struct lettering lettering, const char *text)
{
	struct item item = lettering_item(surface, lettering, (struct rect){ 0 });

	return item_text_width(&surface->canvas, &item, text);
}

static struct widget drawn_button(const struct surface *surface, const char *word, bool small)
{
	struct lettering lettering = surface_lettering(surface, 0);
	int side = lettering_height(surface, lettering) * 8 / 7;
	int wanted = word ? width_of(surface, lettering, word) + side / 4 : 0;
	int width = CLAMP(wanted, small ? side : side * 7 / 6, surface_area(surface).width);

	return (struct widget){ item_type_get(ITEM_BUTTON), .box = { 0, 0, width, side } };
}

struct widget surface_button(const struct surface *surface, const char *word, bool small)
{
	const struct item_type *type = item_type_get(ITEM_BUTTON);

	if (!surface->canvas.styles)
		return drawn_button(surface, word, small);

	int number = small ? surface->theme->small_button : surface->theme->styles[ITEM_BUTTON];
	struct style style = style_get(surface->canvas.styles, type, number);

	return (struct widget){ type, number, { 0, 0, style.width, style.height } };
}

int surface_button_slots(const struct surface *surface)
{
	return surface->canvas.styles ? 2 : 1;
}

/* A sign is as large as it can be. The last resort is the lowest font, whatever its colour. */
static struct lettering lettering_on(const struct surface *surface, struct rect button,
				     const char *word)
{
	const struct theme *theme = surface->theme;
	const int themed[] = { theme->title, theme->styles[ITEM_TEXT], theme->caption };
	struct lettering lowest = surface_lettering(surface, theme->caption);

	for (size_t i = utf8_length(word) == 1 ? 0 : 2; i < ARRAY_SIZE(themed); i++) {
		struct lettering lettering = surface_lettering(surface, themed[i]);

		if (lettering_height(surface, lettering) <= button.height)
			return lettering;
	}
	for (size_t i = 0; i < style_count(surface->canvas.styles, item_type_get(ITEM_TEXT)); i++) {
		struct lettering lettering = surface_lettering(surface, (int)i);

		if (lettering_height(surface, lettering) < lettering_height(surface, lowest))
			lowest = lettering;
	}
	return lowest;
}

struct item surface_word(const struct surface *surface, struct rect button, const char *word,
			 struct value *written)
{
	struct lettering lettering = lettering_on(surface, button, word);
	struct item item = lettering_item(surface, lettering, button);

	/* A word may have the spare width, rather than be shortened. */
	item.look.width = width_with_spare(item.look.width);
	*written = caption_compose(&surface->canvas, &item, word, "", "");

	int width = width_of(surface, lettering, written->text);
	int height = lettering_height(surface, lettering);

	return lettering_item(surface, lettering,
			      (struct rect){ button.x + (button.width - width) / 2,
					     button.y + (button.height - height) / 2, width,
					     height });
}
