/* The gallery's pages, and how they stand in for the layout's. */
#include "screen/gallery.h"
#include "tests/unit/overlay_rig.h"

#define PAGES                                                                             \
	"'pages': [{'name': 'home', 'background': 2, 'items': ["                          \
	" {'name': 'level', 'type': 'number'}, {'name': 'a', 'type': 'number', 'y': 60}," \
	" {'name': 'lamp', 'type': 'toggle', 'y': 200, 'value': true,"                    \
	"  'on_change': {'publish': {'topic': 'lamp'}}}]}]"
#define FIRST_SAMPLE 2 /* its slot, after the two titles */

static const struct gallery_request everything = { "", 0, -1, -1 };

static bool has_item(const struct page *page, const struct item_type *type, int style)
{
	for (size_t i = 0; i < page->item_count; i++) {
		if (page->items[i].type == type && page->items[i].style == style)
			return true;
	}
	return false;
}

static bool has_number(const struct page *page, int number)
{
	for (const struct item *item = page->items; item < page->items + page->item_count; item++) {
		if (item->type->id == ITEM_NUMBER && (int)overlay_value(item)->number == number)
			return true;
	}
	return false;
}

static bool fills_screen(const struct display_config *config, const struct gallery_page *page)
{
	if (!page->type)
		return false;

	struct style style = style_get(&config->styles, page->type, page->first);

	return style.width > config->width * 9 / 10 && style.height > config->height * 9 / 10;
}

static void check_page(const struct display_config *config, const struct gallery_page *page)
{
	AUTO_FREE struct overlay *overlay = gallery_page_lay_out(config, page);

	/* A style that fills the screen has its number on top of it. */
	if (fills_screen(config, page))
		assert_int_equal(overlay->items[overlay->page.item_count - 1].type->id,
				 ITEM_NUMBER);
	else
		assert_well_laid_out(config, &overlay->page);
	assert_int_equal(overlay->page.background,
			 page->type ? config->theme.background : page->first);
	for (int number = page->first; number < page->first + page->count; number++) {
		assert_true(!page->type || has_item(&overlay->page, page->type, number));
		assert_true(has_number(&overlay->page, number));
	}
}

static void check_gallery(const char *model, const char *more)
{
	struct config *file = config_of(model, more);
	const struct display_config *config = file->displays[0];
	int next[ITEM_TYPE_COUNT] = { 0 };
	struct gallery_plan plan;
	struct error error;

	assert_true(gallery_plan_make(config, &everything, &plan, &error));
	assert_null(plan.pages[0].type);
	for (const struct gallery_page *page = plan.pages; page < plan.pages + plan.count; page++) {
		check_page(config, page);
		if (!page->type)
			continue;
		assert_int_equal(page->first, next[page->type->id]);
		next[page->type->id] += page->count;
	}
	for (enum item_type_id id = 0; id < ITEM_TYPE_COUNT; id++)
		assert_int_equal(next[id], MAX(style_count(&config->styles, item_type_get(id)),
					       config->model->listed_styles[id]));
	free(plan.pages);
	config_free(file);
}

static void test_each_style_is_shown_once_with_its_number(void **state UNUSED)
{
	for (size_t i = 0; i < ARRAY_SIZE(smart_models); i++) {
		check_gallery(smart_models[i], "");
		check_gallery(smart_models[i], ", 'slots': 2");
		check_gallery(smart_models[i],
			      ", 'slots': 7, 'theme': {'background': 5}, 'styles': {'ring':"
			      " [{'width': 30, 'height': 30}, {'width': 200, 'height': 20}]}");
	}
}

static void start(struct rig *rig, const char *type)
{
	struct gallery_request request = { type, 0, -1, -1 };

	if (!screen_start_gallery(rig->screen, &request, &rig->error))
		fail_msg("%s", rig->error.text);
	rig_settle(rig);
}

static void test_the_title_is_both_white_and_black(void **state UNUSED)
{
	struct rig *rig = rig_new_online(SIM_CURRENT, PAGES, "");

	start(rig, "indicator");
	assert_string_equal(rig_slot(rig, 0)->text, "indicator 0-1");
	assert_string_equal(rig_slot(rig, 1)->text, "indicator 0-1");
	assert_int_equal(rig_slot(rig, 0)->item.style, 5);
	assert_int_equal(rig_slot(rig, 1)->item.style, 2);
	rig_free(rig);
}

static void test_it_leaves_no_trace(void **state UNUSED)
{
	struct rig *rig = rig_new_online(SIM_CURRENT, PAGES, "");
	size_t saved = rig->journal.length;

	start(rig, "toggle");
	assert_true(sim_display_press(rig->display, FIRST_SAMPLE));
	rig_wait(rig, SECONDS(1));
	screen_end_gallery(rig->screen);
	rig_settle(rig);
	assert_events(rig, "");
	assert_int_equal(rig->journal.length, saved);
	assert_int_equal(rig_slot(rig, FIRST_SAMPLE)->item.value, 1);
	assert_int_equal(sim_display_screen(rig->display)->background, 2);
	rig_free(rig);
}

static void test_a_press_that_outlasts_it_works_nothing(void **state UNUSED)
{
	struct rig *rig = rig_new_online(SIM_CURRENT, PAGES, "");

	start(rig, "button");
	assert_true(sim_display_press(rig->display, FIRST_SAMPLE));
	rig_wait(rig, MSEC(100));
	screen_end_gallery(rig->screen);
	rig_wait(rig, MSEC(300));
	sim_display_release(rig->display, FIRST_SAMPLE);
	rig_wait(rig, SECONDS(3));
	assert_events(rig, "");
	assert_int_equal(rig_slot(rig, FIRST_SAMPLE)->item.value, 1);
	rig_free(rig);
}

static void test_the_screen_is_lit_while_it_lasts(void **state UNUSED)
{
	struct rig *rig = rig_new_online(SIM_CURRENT, PAGES ", 'idle': {'off_after': 5}", "");

	assert_true(rig_run(rig, screen_set_backlight, "OFF"));
	start(rig, "");
	rig_wait(rig, SECONDS(60));
	assert_int_equal(sim_display_screen(rig->display)->backlight, 100);
	screen_end_gallery(rig->screen);
	rig_settle(rig);
	assert_int_equal(sim_display_screen(rig->display)->backlight, 0);
	rig_free(rig);
}

static void test_a_notification_interrupts_it_and_a_new_layout_does_not(void **state UNUSED)
{
	struct rig *rig = rig_new_online(SIM_CURRENT, PAGES, "");

	start(rig, "");
	assert_true(rig_run(rig, screen_notify, "Door"));
	rig_settle(rig);
	assert_string_equal(rig_slot(rig, 0)->text, "Door");
	rig_wait(rig, SECONDS(6));
	assert_true(rig_run(rig, screen_set_layout, "{'pages': [{'background': 7}]}"));
	rig_settle(rig);
	assert_string_equal(rig_slot(rig, 0)->text, "background 0");
	screen_end_gallery(rig->screen);
	rig_settle(rig);
	assert_int_equal(sim_display_screen(rig->display)->background, 7);
	rig_free(rig);
}

static void test_a_page_that_stays_costs_no_flash(void **state UNUSED)
{
	struct rig *rig = rig_new_online(SIM_CURRENT, PAGES, "");

	start(rig, "button");

	unsigned int writes = rig_counters(rig)->flash_writes;

	assert_true(screen_turn_gallery(rig->screen, 0, &rig->error));
	rig_wait(rig, SECONDS(60));
	assert_int_equal(rig_counters(rig)->flash_writes, writes);
	assert_true(screen_turn_gallery(rig->screen, 1, &rig->error));
	rig_settle(rig);
	assert_int_equal(rig_counters(rig)->flash_writes, writes + 2);
	rig_free(rig);
}

static void test_a_forgotten_gallery_ends(void **state UNUSED)
{
	struct rig *rig = rig_new_online(SIM_CURRENT, PAGES, "");

	start(rig, "");
	rig_wait(rig, SECONDS(9 * 60));
	assert_true(screen_turn_gallery(rig->screen, 1, &rig->error));
	rig_wait(rig, SECONDS(9 * 60));
	assert_int_equal(sim_display_screen(rig->display)->background, 1);
	rig_wait(rig, SECONDS(2 * 60));
	assert_null(screen_gallery(rig->screen));
	assert_int_equal(sim_display_screen(rig->display)->background, 2);
	rig_free(rig);
}

static void end_it(struct rig *rig)
{
	screen_end_gallery(rig->screen);
}

static void kill_daemon(struct rig *rig)
{
	rig_restart(rig, NULL);
}

static void reboot_display(struct rig *rig)
{
	sim_display_reboot(rig->display, true);
}

static void check_own_page(enum sim_generation generation, const char *pages,
			   void (*end)(struct rig *rig))
{
	struct rig *rig =
		rig_new_online(generation, "'pages': [{'stored': 3, 'background': 6}]", "");
	const struct sim_screen *shown = sim_display_screen(rig->display);

	rig_restart(rig, pages);
	rig_settle(rig);
	start(rig, "button");
	assert_int_equal(shown->background, 0);
	/* The driver learns the route of touches from this, and must not forget the page. */
	assert_true(sim_display_press(rig->display, FIRST_SAMPLE));
	rig_wait(rig, MSEC(200));
	assert_true(sim_display_release(rig->display, FIRST_SAMPLE));
	rig_wait(rig, SECONDS(1));
	end(rig);
	rig_wait(rig, SECONDS(15));
	assert_int_equal(shown->background, 6);
	assert_int_equal(rig_slot(rig, 0)->item.type, WIDGET_GAUGE);
	assert_int_equal(rig_slot(rig, 0)->item.style, 3);
	assert_null(json_object_get(screen_learnt(rig->screen), "own_page"));
	rig_free(rig);
}

static void test_what_was_left_to_the_display_comes_back(void **state UNUSED)
{
	void (*const endings[])(struct rig *rig) = { end_it, kill_daemon, reboot_display };

	for (size_t i = 0; i < 2 * ARRAY_SIZE(endings); i++) {
		enum sim_generation generation = i % 2 ? SIM_2020 : SIM_CURRENT;

		check_own_page(generation, "'pages': []", endings[i / 2]);
		check_own_page(generation, "'pages': [{'stored': 3}]", endings[i / 2]);
	}
}

static void test_a_stored_page_has_its_background_after_a_notification(void **state UNUSED)
{
	struct rig *rig = rig_new_online(
		SIM_CURRENT, "'theme': {'background': 4}, 'pages': [{'stored': 1}, {'stored': 2}]",
		"");
	const struct sim_screen *shown = sim_display_screen(rig->display);

	sim_display_stored_page(rig->display, 2)->background = 7;
	assert_true(rig_run(rig, screen_notify, "Door"));
	rig_settle(rig);
	assert_int_equal(shown->background, 4);
	rig_wait(rig, SECONDS(6));
	assert_int_equal(shown->background, 0);

	assert_true(rig_run(rig, screen_notify, "Door"));
	rig_settle(rig);
	assert_true(rig_run(rig, screen_set_page, "next"));
	rig_wait(rig, SECONDS(6));
	assert_int_equal(shown->background, 7);
	rig_free(rig);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_each_style_is_shown_once_with_its_number),
		cmocka_unit_test(test_the_title_is_both_white_and_black),
		cmocka_unit_test(test_it_leaves_no_trace),
		cmocka_unit_test(test_a_press_that_outlasts_it_works_nothing),
		cmocka_unit_test(test_the_screen_is_lit_while_it_lasts),
		cmocka_unit_test(test_a_notification_interrupts_it_and_a_new_layout_does_not),
		cmocka_unit_test(test_a_page_that_stays_costs_no_flash),
		cmocka_unit_test(test_a_forgotten_gallery_ends),
		cmocka_unit_test(test_what_was_left_to_the_display_comes_back),
		cmocka_unit_test(test_a_stored_page_has_its_background_after_a_notification),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
