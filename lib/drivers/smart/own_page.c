/*
 * A layout can leave the page, or a stored page's background, to the display, and an overlay or
 * a page of entities overwrites both. So we read them first, and keep them with what we have learnt
 * until they are back, which may be after a restart of the daemon.
 */
#include "drivers/smart/smart.h"

#define NOTE_KEY "own_page"

static json_t *note_of(const struct smart *smart)
{
	return json_object_get(screen_learnt(smart->screen), NOTE_KEY);
}

/* Takes over the reference. NULL removes the note. */
static void set_note(struct smart *smart, json_t *note)
{
	screen_learn_more(smart->screen, json_pack("{so?}", NOTE_KEY, note));
}

static bool shows_overlay(const struct smart *smart)
{
	return screen_view(smart->screen).page != screen_page(smart->screen);
}

static bool has_only_entities(const struct smart *smart)
{
	return screen_page(smart->screen) &&
	       layout_count_own_pages(screen_layout(smart->screen)) == 0;
}

/* NULL if the display would not say. */
static json_t *byte_of(const struct shadow *shadow)
{
	return shadow->state == SHADOW_KNOWN ? json_integer(shadow->bytes[0]) : NULL;
}

static bool take_note(struct smart *smart)
{
	struct shadow *page = &smart->configure.page;
	struct shadow *background = &smart->configure.background;

	/* The project may have turned the page by itself since we last looked. */
	if (!smart->own_page.reading)
		page->state = background->state = SHADOW_UNKNOWN;
	smart->own_page.reading = shadow_read(smart, page) || shadow_read(smart, background);
	if (!smart->own_page.reading)
		set_note(smart, json_pack("{so* so*}", "page", byte_of(page), "background",
					  byte_of(background)));
	return smart->own_page.reading;
}

bool own_page_task(struct smart *smart)
{
	const struct configure *configure = &smart->configure;
	bool left_to_display = !screen_page(smart->screen) || screen_background(smart->screen) < 0;

	if (shows_overlay(smart) || has_only_entities(smart))
		return (left_to_display || has_only_entities(smart)) && !note_of(smart) &&
		       take_note(smart);
	smart->own_page.reading = false;
	if (note_of(smart) && configure->step == CONFIGURE_NONE && !configure->dirty)
		set_note(smart, NULL);
	return false;
}

const struct page *own_page_to_restore(struct smart *smart)
{
	json_t *note = note_of(smart);

	smart->own_page.page.stored = (uint8_t)json_integer_value(json_object_get(note, "page"));
	return note ? &smart->own_page.page : NULL;
}

bool own_page_restore_background(struct smart *smart)
{
	json_t *number = json_object_get(note_of(smart), "background");

	return number && smart->view.background < 0 && !shows_overlay(smart) &&
	       !smart->configure.page_loaded &&
	       shadow_write(smart, &smart->configure.background,
			    (uint8_t)json_integer_value(number), NULL);
}
