#include "screen/gallery.h"

#include "screen/internal.h"

/* The driver still points to the old page, until it hears of the new view. */
static void replace_overlay(struct screen *screen, struct overlay *overlay)
{
	struct overlay *old = screen->gallery.overlay;

	screen->gallery.overlay = overlay;
	idle_wake(screen);
	free(old);
}

bool screen_start_gallery(struct screen *screen, const struct gallery_request *request,
			  struct error *error)
{
	struct gallery_plan plan;

	if (!gallery_plan_make(screen->config, request, &plan, error) ||
	    !screen_check_online(screen, error)) {
		free(plan.pages);
		return false;
	}
	free(screen->gallery.plan.pages);
	screen->gallery.plan = plan;
	return screen_turn_gallery(screen, 0, error);
}

const struct gallery_plan *screen_gallery(const struct screen *screen)
{
	return screen->gallery.overlay ? &screen->gallery.plan : NULL;
}

bool screen_turn_gallery(struct screen *screen, size_t page, struct error *error)
{
	const struct gallery_plan *plan = &screen->gallery.plan;

	if (page >= plan->count)
		return error_set(error, ERROR_UNKNOWN_PAGE, "the gallery's pages are 0 to %zu",
				 plan->count - 1);
	timer_start(&screen->gallery.expiry, SECONDS(GALLERY_MINUTES * 60));
	replace_overlay(screen, gallery_page_lay_out(screen->config, &plan->pages[page]));
	return true;
}

void screen_end_gallery(struct screen *screen)
{
	if (!screen->gallery.overlay)
		return;
	free(screen->gallery.plan.pages);
	screen->gallery.plan = (struct gallery_plan){ 0 };
	timer_stop(&screen->gallery.expiry);
	replace_overlay(screen, NULL);
}

static void on_expired(void *screen)
{
	screen_end_gallery(screen);
}

void gallery_init(struct screen *screen)
{
	timer_init(&screen->gallery.expiry, screen->timers, on_expired, screen);
}
