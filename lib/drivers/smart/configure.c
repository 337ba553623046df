/* What only configure mode can change: the items' geometry, the stored page and the background. */
#include "drivers/smart/internal.h"
#include "util/log.h"

/* 2020 firmware needs 10 ms after the NMT command, which may itself have waited in a queue. */
#define NMT_SETTLE MSEC(20)

/* Looks at one object, which is to hold `number`. Returns true to end the walk. */
typedef bool visit_fn(struct smart *driver, struct entry *entry, uint32_t number);

static bool walk_slot(struct smart *driver, struct slot *slot, visit_fn *visit)
{
	const struct item *item = slot->item;

	if (!item)
		return visit(driver, &slot->geometry[GEOMETRY_TYPE], WIDGET_NONE);
	return visit(driver, &slot->geometry[GEOMETRY_TYPE], item->type->widget) ||
	       visit(driver, &slot->geometry[GEOMETRY_X], (uint16_t)item->x) ||
	       visit(driver, &slot->geometry[GEOMETRY_Y], (uint16_t)item->y) ||
	       visit(driver, &slot->geometry[GEOMETRY_STYLE], (uint16_t)item->style);
}

static bool walk(struct smart *driver, visit_fn *visit)
{
	const struct screen_view *view = &driver->view;
	const struct page *page = view->page;
	struct scene *scene = &driver->scene;

	if (page && page->stored >= 0 && visit(driver, &scene->page, (uint32_t)page->stored))
		return true;
	for (int i = 0; page && page->stored < 0 && i < driver->slot_count; i++) {
		if (walk_slot(driver, &driver->slots[i], visit))
			return true;
	}
	return view->background >= 0 &&
	       visit(driver, &scene->background, (uint32_t)view->background);
}

static void on_entered(struct smart *driver, const struct sdo_result *result)
{
	if (result->outcome != SDO_DONE)
		log_warning("%s: the display refused configure mode: %s", driver->config->name,
			    sdo_abort_text(result->abort_code));
	driver->scene.mode = SCENE_CONFIGURING;
}

/* NMT has no reply, but if the one read behind it got through, so did it. */
static void on_nmt_passed(struct smart *driver, const struct sdo_result *result UNUSED)
{
	driver->scene.mode = SCENE_CONFIGURING;
	driver->scene.resume_at = timers_now(driver->timers) + NMT_SETTLE;
}

static bool enter(struct smart *driver)
{
	driver->scene.mode = SCENE_ENTERING;
	driver->scene.started = 0;
	if (!driver->legacy)
		return transfer_write(driver, OBJECT_MODE, 1, MODE_CONFIGURE, on_entered);
	driver_send_nmt(driver, NMT_ENTER_PRE_OPERATIONAL);
	return transfer_read(driver, OBJECT_HEARTBEAT, on_nmt_passed) && transfer_only_once(driver);
}

/* Reading first spares the screen a blank when it is right already, as after our own restart. */
static bool compare(struct smart *driver, struct entry *entry, uint32_t number)
{
	return entry_fetch(driver, entry) || (!entry_is(entry, number) && enter(driver));
}

/* A stored page replaces all that the slots hold, :8 included. */
static void forget_page(struct smart *driver)
{
	driver_forget_slots(driver);
	for (size_t i = 0; i < MAX_SLOTS; i++)
		driver->slots[i].seen = -1;
}

static void on_page_loaded(struct smart *driver, const struct sdo_result *result UNUSED)
{
	driver->scene.page_loaded = true;
	forget_page(driver);
}

static void on_type_written(struct smart *driver, const struct sdo_result *result)
{
	struct slot *slot = transfer_slot(driver, result);

	slot->value.knowledge = ENTRY_UNKNOWN;
	slot->text.knowledge = ENTRY_UNKNOWN;
}

static bool put(struct smart *driver, struct entry *entry, uint32_t number)
{
	struct scene *scene = &driver->scene;

	if (entry == &scene->background)
		return entry_fetch(driver, entry) || entry_put(driver, entry, number, NULL);
	if (entry != &scene->page)
		return entry_put(driver, entry, number,
				 entry->address.sub == SUB_TYPE ? on_type_written : NULL);
	if (!scene->page_loaded)
		entry->knowledge = ENTRY_UNKNOWN;
	if (!entry_put(driver, entry, number, on_page_loaded))
		return false;
	/* Whether or not this is answered, the slots are no longer what they were. */
	scene->page_loaded = false;
	forget_page(driver);
	return true;
}

static void on_left(struct smart *driver, const struct sdo_result *result)
{
	if (result && result->outcome != SDO_DONE)
		log_warning("%s: the display refused to leave configure mode: %s",
			    driver->config->name, sdo_abort_text(result->abort_code));
	driver->scene.mode = SCENE_SHOWING;
	driver->handshake.idle_beats = 0;
	/* The screen is redrawn from :7, so what a finger left there is gone. */
	for (size_t i = 0; i < MAX_SLOTS; i++) {
		driver->slots[i].touched = false;
		driver->slots[i].press_reading = PRESS_UNREAD;
	}
	paint_all_later(driver);
}

static bool leave(struct smart *driver)
{
	/* Touches can come before the reply, which may be lost. */
	if (driver->scene.mode == SCENE_CONFIGURING)
		touch_adopt_view(driver);
	driver->scene.mode = SCENE_LEAVING;
	if (!driver->legacy)
		return transfer_write(driver, OBJECT_MODE, 1, MODE_DISPLAY, on_left);
	driver_send_nmt(driver, NMT_START);
	on_left(driver, NULL);
	timer_soon(&driver->wake);
	return true;
}

/*
 * The canary tells our next run whether the stored page is intact, which no object does. It is
 * read first, or the write would cover up a reboot.
 */
static bool note_page_state(struct smart *driver, uint32_t canary)
{
	if (driver->canary.knowledge == ENTRY_REFUSED || entry_is(&driver->canary, canary))
		return false;
	if (audit_vouch(driver))
		return true;
	driver->doubted_at = driver->now;
	return entry_put(driver, &driver->canary, canary, NULL) && transfer_only_once(driver);
}

/* A graph's first point is what its slot holds when the page appears. */
static bool start_graphs(struct smart *driver)
{
	for (struct slot *slot = driver->slots; slot < driver->slots + driver->slot_count; slot++) {
		uint64_t bit = SLOT_BIT(slot->number);

		if (!slot->item || slot->item->type->id != ITEM_GRAPH || *slot->pressed ||
		    driver->scene.started & bit)
			continue;
		driver->scene.started |= bit;
		slot->sample_count = 0;
		if (entry_put(driver, &slot->value, screen_raw(driver->screen, slot->item), NULL))
			return true;
	}
	return false;
}

static bool configure(struct smart *driver)
{
	struct scene *scene = &driver->scene;
	const struct page *page = driver->view.page;

	if (!driver_is_due(driver, scene->resume_at))
		return true;
	if (!page)
		return walk(driver, put) || leave(driver);
	if (scene->forced || page->stored < 0)
		scene->page_loaded = false;
	scene->forced = false;
	return (!scene->page_loaded && note_page_state(driver, CANARY)) || walk(driver, put) ||
	       poll_mark_presses(driver) || start_graphs(driver) || leave(driver);
}

static bool review(struct smart *driver)
{
	struct scene *scene = &driver->scene;
	const struct screen_view *view = &driver->view;

	if (!view->page)
		return walk(driver, compare);
	if (scene->forced || (view->page->stored >= 0 && !scene->page_loaded))
		return enter(driver);
	return walk(driver, compare) ||
	       (scene->page_loaded && note_page_state(driver, CANARY_STORED));
}

bool scene_is_ours(const struct smart *driver)
{
	return driver->view.page || driver->view.background >= 0;
}

void scene_found_blank(struct smart *driver)
{
	if (!scene_is_ours(driver))
		return;
	driver->scene.mode = SCENE_CONFIGURING;
	driver->scene.dirty = true;
}

bool scene_task(struct smart *driver)
{
	struct scene *scene = &driver->scene;

	if (scene->mode == SCENE_ENTERING)
		return enter(driver);
	if (scene->mode == SCENE_CONFIGURING)
		return configure(driver);
	if (scene->mode == SCENE_LEAVING)
		return leave(driver);
	if (!scene->dirty)
		return false;
	if (review(driver))
		return true;
	scene->dirty = scene->forced = false;
	touch_adopt_view(driver);
	return false;
}
