/* Writes packed cards as the pages and items that a user could have written by hand. */
#include <math.h>
#include <string.h>

#include "layout/caption.h"
#include "layout/cards/internal.h"
#include "layout/convert.h"
#include "layout/names.h"

/* Where buttons stand in for a slider, they cross its range in no more presses than this. */
#define MOST_PRESSES 20

struct writer {
	const struct surface *surface;
	json_t *item_names; /* that are taken */
	json_t *page_names;
	size_t listed_pages; /* that are not hidden */
	const char *page;    /* the name of the one that is being written */
	json_t *items;	     /* of that page */
};

static struct rect moved(struct rect box, struct rect origin)
{
	box.x += origin.x;
	box.y += origin.y;
	return box;
}

static json_t *add_internal(struct writer *writer, const char *stem, const char *role,
			    enum item_type_id id)
{
	json_t *item =
		json_pack("{ss ss sb}", "name", name_take(writer->item_names, stem, role).text,
			  "type", item_type_get(id)->name, "internal", true);

	json_array_append_new(writer->items, item);
	return item;
}

static void set_place(const struct writer *writer, json_t *item, struct rect box, int style)
{
	json_object_update_new(item, json_pack("{si si}", "x", box.x, "y", box.y));
	if (style || writer->surface->canvas.styles)
		json_object_update_new(item, json_pack("{si}", "style", style));
	if (!writer->surface->canvas.styles)
		json_object_update_new(
			item, json_pack("{si si}", "width", box.width, "height", box.height));
}

static json_t *add_text(struct writer *writer, const char *stem, const char *role,
			const struct item *text)
{
	json_t *item = add_internal(writer, stem, role, ITEM_TEXT);

	set_place(writer, item,
		  (struct rect){ text->x, text->y, text->look.width, text->look.height },
		  text->style);
	return item;
}

/* It may fill the box of its style, which keeps it from running into anything. */
static struct item fixed_text(const struct surface *surface, const struct caption *caption)
{
	struct item text = lettering_item(surface, caption->lettering, caption->box);

	if (text.look.width == lettering_box(surface, caption->lettering))
		text.look.width = width_with_spare(text.look.width);
	return text;
}

static void add_fixed_text(struct writer *writer, const char *stem, const char *role,
			   const struct caption *caption, const char *words)
{
	struct item text = fixed_text(writer->surface, caption);
	struct value value = caption_compose(&writer->surface->canvas, &text, words, "", "");

	json_object_update_new(add_text(writer, stem, role, &text),
			       json_pack("{ss}", "value", value.text));
}

/* Gives `item`, the last one so far, its place and any word. */
static void draw_widget(struct writer *writer, json_t *item, struct widget widget, const char *word)
{
	const char *name = json_string_value(json_object_get(item, "name"));
	AUTO_FREE char *label = name_title(json_string_value(json_object_get(item, "label")), name);
	struct value written;

	set_place(writer, item, widget.box, widget.style);
	if (!writer->surface->canvas.styles) {
		/* A button without a label would show its name. */
		if (widget.type->id == ITEM_BUTTON)
			json_object_update_new(item,
					       json_pack("{ss}", "label", word ? word : label));
		json_object_update_new(item, json_pack("{sb}", "show_label", word != NULL));
	} else if (word) {
		struct item text = surface_word(writer->surface, widget.box, word, &written);

		json_object_update_new(add_text(writer, name, "word", &text),
				       json_pack("{ss}", "value", written.text));
	}
}

/* Takes over `action`. */
static json_t *add_button(struct writer *writer, const char *stem, const char *role,
			  struct widget widget, const char *word, json_t *action)
{
	json_t *item = add_internal(writer, stem, role, ITEM_BUTTON);

	json_object_set_new(item, "on_press", action);
	draw_widget(writer, item, widget, word);
	return item;
}

/* The page number is left out before the title is shortened. */
static void add_title(struct writer *writer, const struct caption *caption, const char *title,
		      const char *number)
{
	const struct canvas *canvas = &writer->surface->canvas;
	struct item text = fixed_text(writer->surface, caption);
	struct value both = caption_compose(canvas, &text, title, VALUE_GAP, number);
	bool is_whole = strncmp(both.text, title, strlen(title)) == 0;

	add_fixed_text(writer, writer->page, "title", caption,
		       is_whole || !caption_fits(canvas, &text, title) ? both.text : title);
}

/* The pages that the buttons of a header lead to. Both are NULL if there is nowhere to go. */
struct neighbours {
	const char *previous;
	const char *next;
};

static void add_header(struct writer *writer, const struct page_header *header, const char *title,
		       const char *number, struct neighbours neighbours)
{
	bool has_number = !rect_is_empty(header->number.box);

	if (!rect_is_empty(header->title.box))
		add_title(writer, &header->title, title, has_number ? "" : number);
	if (has_number)
		add_fixed_text(writer, writer->page, "number", &header->number, number);
	if (header->previous.type && neighbours.previous)
		add_button(writer, writer->page, "previous", header->previous, "<",
			   json_pack("{ss}", "page", neighbours.previous));
	if (header->next.type && neighbours.next)
		add_button(writer, writer->page, "next", header->next, ">",
			   json_pack("{ss}", "page", neighbours.next));
}

static json_t *describe_shown(const struct shown_value *shown, bool is_wordless)
{
	json_t *words =
		is_wordless ? json_pack("{ss ss}", "ON", "", "OFF", "") : json_incref(shown->words);

	if (!words && !shown->format)
		return json_string(shown->item->name);
	return json_pack("{ss ss* so*}", "item", shown->item->name, "format", shown->format,
			 "words", words);
}

static void add_caption(struct writer *writer, const struct shape *shape,
			const struct caption *caption, const char *label)
{
	const struct card_item *members = shape->card->items;
	const struct card_item *first = &members[__builtin_ctz(caption->members)];
	struct item text = lettering_item(writer->surface, caption->lettering, caption->box);
	json_t *item = add_text(writer, first->item->name, "caption", &text);
	json_t *shows = json_array();

	for (size_t i = 0; i < shape->card->count; i++) {
		if (caption->members & 1U << i)
			json_array_append_new(shows, describe_shown(&members[i].shown,
								    shape->wordless & 1U << i));
		if (!(caption->members & 1U << i) ||
		    caption->lettering.look != &members[i].item->look)
			continue;
		for (const char *const *key = KEYS(LETTERING_KEYS); *key; key++)
			json_object_update_new(
				item,
				json_pack("{sO*}", *key, json_object_get(members[i].json, *key)));
	}
	json_object_update_new(item, json_pack("{ss* so si}", "label", *label ? label : NULL,
					       "shows", shows, "width", text.look.width));
}

/* The length of the words that stay on the first of two lines. There is at least one. */
static size_t first_line_length(const struct surface *surface, const struct shape *shape)
{
	const char *title = shape->card->title;
	const struct caption *captions = shape->captions;
	struct item text = fixed_text(surface, captions);
	size_t length = strlen(title);

	if (shape->caption_count < 2 || captions[1].lettering.style != captions->lettering.style ||
	    captions[1].lettering.look != captions->lettering.look)
		return length;
	for (size_t end = length; end > 0; end--) {
		if (title[end] && title[end] != ' ')
			continue;

		AUTO_FREE char *line = xasprintf("%.*s", (int)end, title);

		length = end;
		if (caption_fits(&surface->canvas, &text, line))
			break;
	}
	return length;
}

static void add_captions(struct writer *writer, const struct shape *shape)
{
	const char *title = shape->card ? shape->card->title : "";
	const char *stem = shape->card ? shape->card->items[shape->first].item->name : writer->page;
	size_t length = shape->card ? first_line_length(writer->surface, shape) : 0;
	AUTO_FREE char *first_line = xasprintf("%.*s", (int)length, title);
	const char *lines[] = { first_line, title + length + strspn(title + length, " ") };

	for (size_t i = 0; i < shape->caption_count; i++) {
		struct caption caption = shape->captions[i];
		const char *label = i < ARRAY_SIZE(lines) ? lines[i] : "";

		caption.box = moved(caption.box, shape->box);
		if (shape->card && caption.members)
			add_caption(writer, shape, &caption, label);
		else
			add_fixed_text(writer, stem, shape->card ? "label" : "blank", &caption,
				       label);
	}
}

static json_t *action_of(const struct item *item, enum card_part_kind kind)
{
	double amount = item->options ? 1 : item->step > 0 ? item->step : convert_usual_step(item);

	if (kind == PART_EDIT)
		return json_pack("{ss}", "edit", item->name);
	if (item->type->touch == TOUCH_DRAGGED)
		amount *= ceil((item->max - item->min) / MOST_PRESSES / amount - 1e-9);
	return json_pack("{s{so}}", "add", item->name,
			 number_to_json(kind == PART_UP ? amount : -amount));
}

static void add_part(struct writer *writer, const struct shape *shape, const struct card_part *part,
		     json_t *plain)
{
	static const char *const roles[] = {
		[PART_DOWN] = "down", [PART_UP] = "up", [PART_EDIT] = "edit"
	};
	const struct item *item = shape->card->items[part->member].item;
	struct widget widget = part->widget;

	widget.box = moved(widget.box, shape->box);
	if (part->kind == PART_ITEM) {
		draw_widget(writer, plain, widget, part->word);
		return;
	}

	json_t *button = add_button(writer, item->name, roles[part->kind], widget, part->word,
				    action_of(item, part->kind));

	json_object_update_new(button,
			       json_pack("{sO*}", "enabled", json_object_get(plain, "enabled")));
}

/* Gives the items from `first` on that condition, which it takes over. It may be NULL. */
static void hide_unless(struct writer *writer, size_t first, json_t *visible)
{
	for (size_t i = first; visible && i < json_array_size(writer->items); i++)
		json_object_set(json_array_get(writer->items, i), "visible", visible);
	json_decref(visible);
}

/* A new reference, or NULL. A row's captions stay as long as any of its cards does. */
static json_t *captions_visible(const struct shape *shape)
{
	json_auto_t *any = json_array();

	for (size_t i = shape->first; shape->card && i < shape->first + shape->count; i++) {
		json_t *visible = json_object_get(shape->card->items[i].json, "visible");

		if (!json_is_object(visible))
			return NULL;
		if (!json_equal(visible, json_array_get(any, 0)))
			json_array_append(any, visible);
	}
	return json_array_size(any) > 1 ? json_pack("{sO}", "any", any)
					: json_incref(json_array_get(any, 0));
}

static void add_shape(struct writer *writer, const struct shape *shape)
{
	const struct card_part *part = shape->parts;
	const struct card_part *end = shape->parts + shape->part_count;
	size_t first = json_array_size(writer->items);

	add_captions(writer, shape);
	hide_unless(writer, first, captions_visible(shape));
	for (size_t i = shape->first; shape->card && i < shape->first + shape->count; i++) {
		json_t *plain = plain_card_item(writer->surface, &shape->card->items[i],
						part < end && part->member == i ? part : NULL);

		json_array_append_new(writer->items, plain);
		first = json_array_size(writer->items);
		for (; part < end && part->member == i; part++)
			add_part(writer, shape, part, plain);
		hide_unless(writer, first, json_incref(json_object_get(plain, "visible")));
	}
}

/* "next" passes over hidden pages, so those that one page's cards have filled name each other. */
static struct neighbours neighbours_of(const struct writer *writer, const struct page *page,
				       const struct valid_name *names, size_t number, size_t total)
{
	if (page->hidden)
		return (struct neighbours){ number > 1 ? names[number - 2].text : "previous",
					    number < total ? names[number].text : "next" };
	return writer->listed_pages > 1 ? (struct neighbours){ "previous", "next" }
					: (struct neighbours){ NULL, NULL };
}

/* `number` counts from 1, among the `total` that the page's cards have filled and `names` has. */
static json_t *write_sheet(struct writer *writer, const struct packing *packing,
			   const struct card_sheet *sheet, const struct card_page *origin,
			   const struct valid_name *names, size_t number, size_t total)
{
	const struct surface *surface = writer->surface;
	AUTO_FREE char *position = xasprintf("%zu/%zu", number, total);
	json_t *page = json_copy(origin->json);

	json_object_set_new(page, "name", json_string(names[number - 1].text));
	json_object_del(page, "cards");
	if (surface->canvas.styles && origin->page->background < 0)
		json_object_update_new(page,
				       json_pack("{si}", "background", surface->theme->background));
	writer->page = json_string_value(json_object_get(page, "name"));
	writer->items = json_array();
	json_object_set_new(page, "items", writer->items);
	add_header(writer, &packing->header, origin->title, total > 1 ? position : "",
		   neighbours_of(writer, origin->page, names, number, total));
	for (size_t i = 0; i < sheet->count; i++)
		add_shape(writer, &sheet->shapes[i]);
	return page;
}

/* A page without a name is named after its position, which the added pages would change. */
static json_t *named_copy(const struct card_page *page)
{
	json_t *copy = json_copy(page->json);

	json_object_set_new(copy, "name", json_string(page->page->name));
	return copy;
}

static void write_sheets(struct writer *writer, const struct packing *packing,
			 const struct card_sheet *sheets, const struct card_page *origin,
			 size_t total, json_t *plain)
{
	AUTO_FREE struct valid_name *names = xcalloc(total, sizeof(*names));

	memcpy(names->text, origin->page->name, sizeof(names->text));
	for (size_t i = 1; i < total; i++) {
		AUTO_FREE char *suffix = xasprintf("%zu", i + 1);

		names[i] = name_take(writer->page_names, origin->page->name, suffix);
	}
	for (size_t i = 0; i < total; i++)
		json_array_append_new(plain, write_sheet(writer, packing, &sheets[i], origin, names,
							 i + 1, total));
}

static size_t count_listed_pages(const struct packing *packing, const struct card_page *pages,
				 size_t count)
{
	size_t listed = 0;

	for (size_t i = 0; i < count; i++)
		listed += !pages[i].has_cards && !pages[i].page->hidden;
	for (size_t i = 0; i < packing->count; i++)
		listed += !pages[packing->sheets[i].origin].page->hidden;
	return listed;
}

json_t *plain_pages(const struct surface *surface, const struct packing *packing,
		    const struct card_page *pages, size_t count)
{
	json_auto_t *item_names = json_object();
	json_auto_t *page_names = json_object();
	struct writer writer = { .surface = surface,
				 .item_names = item_names,
				 .page_names = page_names,
				 .listed_pages = count_listed_pages(packing, pages, count) };
	const struct card_sheet *sheet = packing->sheets;
	json_t *plain = json_array();

	for (const struct card_page *each = pages; each < pages + count; each++) {
		name_take(page_names, each->page->name, "");
		for (size_t i = 0; i < each->page->item_count; i++)
			name_take(item_names, each->page->items[i].name, "");
	}
	for (size_t i = 0; i < count; i++) {
		size_t total = 0;

		while (sheet + total < packing->sheets + packing->count && sheet[total].origin == i)
			total++;
		if (total == 0)
			json_array_append_new(plain, named_copy(&pages[i]));
		else
			write_sheets(&writer, packing, sheet, &pages[i], total, plain);
		sheet += total;
	}
	return plain;
}
