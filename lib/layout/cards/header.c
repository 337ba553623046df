/* The title, the page number and the buttons that turn the page. */
#include "layout/cards/internal.h"

#define NUMBER_CHARACTERS 6 /* "10/12", and some to spare */
#define LEAST_TITLE_CHARACTERS 4

static struct rect take_right(struct rect *line, int width, int height, int gap)
{
	struct rect box = { rect_right(*line) - width, line->y + (line->height - height) / 2, width,
			    height };

	line->width -= width + gap;
	return box;
}

static bool make_at_top(const struct surface *surface, struct header_plan plan,
			struct page_header *header)
{
	struct lettering title = surface_lettering(surface, surface->theme->title);
	struct lettering small = surface_lettering(surface, surface->theme->caption);
	struct widget button = surface_button(surface, ">", true);
	int gap = surface_gap_across(surface);
	int height = MAX(plan.has_title ? lettering_height(surface, title) : 0,
			 plan.buttons ? button.box.height : 0);
	struct rect line = rect_take_top(&header->body, height);
	struct widget *buttons[] = { &header->next, &header->previous };

	for (size_t i = 0; i < ARRAY_SIZE(buttons) && (int)i < plan.buttons; i++) {
		*buttons[i] = button;
		buttons[i]->box = take_right(&line, button.box.width, button.box.height, gap);
	}
	if (height > 0)
		rect_take_top(&header->body, surface_gap_down(surface));
	if (!plan.has_title)
		return line.height == height && line.width + gap >= 0;

	/* The box of a style is too narrow to share. */
	if (plan.buttons && lettering_box(surface, title) && surface->slots > BASIC_SLOTS &&
	    lettering_height(surface, small) <= height)
		header->number = (struct caption){
			small,
			.box = take_right(&line,
					  lettering_width(surface, small, NUMBER_CHARACTERS - 1),
					  lettering_height(surface, small), gap)
		};
	header->title =
		(struct caption){ title, .box = take_right(&line, line.width,
							   lettering_height(surface, title), 0) };
	return line.height == height &&
	       header->title.box.width >= lettering_width(surface, title, LEAST_TITLE_CHARACTERS);
}

/* For a screen that is wide and low. */
static bool make_at_side(const struct surface *surface, struct header_plan plan,
			 struct page_header *header)
{
	struct lettering small = surface_lettering(surface, surface->theme->caption);
	struct widget button = surface_button(surface, ">", true);
	int line_height = lettering_height(surface, small);
	int width = MAX(button.box.width, lettering_width(surface, small, NUMBER_CHARACTERS));
	struct rect column = take_right(&header->body, width, header->body.height,
					2 * surface_gap_across(surface));

	if (!surface->has_touch || column.height >= 3 * button.box.height ||
	    column.height < button.box.height + 2 * line_height)
		return false;
	header->title = (struct caption){ small, .box = rect_take_top(&column, line_height) };
	if (!plan.buttons)
		return true;
	header->number = (struct caption){ small, .box = rect_take_top(&column, line_height) };
	header->next = button;
	header->next.box.x = column.x;
	header->next.box.y = rect_bottom(column) - button.box.height;
	return true;
}

bool header_make(const struct surface *surface, struct header_plan plan, struct page_header *header)
{
	*header = (struct page_header){ .body = surface_area(surface) };

	bool fits = (plan.at_side ? make_at_side : make_at_top)(surface, plan, header);

	header->slots = surface->slots - plan.has_title - !rect_is_empty(header->number.box) -
			plan.buttons * surface_button_slots(surface);
	return fits && header->slots >= 0 && !rect_is_empty(header->body);
}
