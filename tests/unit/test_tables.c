/* The tables of models, drivers, item types and actions agree with each other. */
#include "draw/cells.h"
#include "draw/pixels.h"
#include "draw/tiles.h"
#include "drivers/registry.h"
#include "tests/unit/rig.h"

static bool tiles_show(struct scene *scene)
{
	const struct item *item = scene->view.page->items;
	struct tiles tiles;

	tiles_draw(&tiles, scene, item, scene_box(scene, item, 0), false);
	return tiles.count > 0;
}

static bool pixels_show(struct scene *scene)
{
	static const struct bitmap blank;
	struct marquee marquees[MAX_SLOTS] = { 0 };
	struct bitmap bitmap;

	pixels_draw(&bitmap, scene, marquees, &(struct history){ 0 });
	return memcmp(&bitmap, &blank, sizeof(blank)) != 0;
}

static bool cells_show(struct scene *scene)
{
	struct marquee marquees[MAX_SLOTS] = { 0 };
	struct cells cells;

	cells_draw(&cells, scene, marquees);
	return cells.at[0][0] != ' ';
}

static const struct painter_case {
	const char *link;
	const char *box;
	bool (*shows)(struct scene *scene);
} painters[DRIVER_COUNT] = {
	[DRIVER_MSERIES] = { "'uart': {'device': '/d'}", "'width': 90, 'height': 50", tiles_show },
	[DRIVER_SSD1305] = { "'i2c': {'device': '/d'}, 'motor': {'line': 1}", "'width': 60",
			     pixels_show },
	[DRIVER_WS0010] = { "'i2c': {'device': '/d'}", "'width': 8", cells_show },
};

static void assert_drawn(const struct panel_model *model, const struct item_type *type)
{
	const struct painter_case *painter = &painters[model->driver];

	if (!painter->shows) {
		fail_msg("add a row to painters[] for the driver of the %s", model->name);
		return;
	}

	AUTO_FREE char *text =
		xasprintf("{'displays': {'a': {'model': '%s', %s, 'pages': [{'items': "
			  "[{'name': 'a', 'type': '%s', %s, 'value': %s}]}]}}}",
			  model->name, painter->link, type->name, painter->box,
			  type->holds == HOLDS_NOTHING	 ? "null"
			  : type->holds == HOLDS_BOOLEAN ? "true"
							 : "99");
	AUTO_FREE char *json = rig_quote(text);
	struct fake_clock clock;
	struct error error;
	struct config *config = config_parse(&builtin_registry, json, strlen(json), &error);

	if (!config) {
		fail_msg("%s", error.text);
		return;
	}
	fake_clock_init(&clock);

	struct screen *screen = screen_new(config->displays[0], &clock.timers);
	struct scene scene = scene_now(screen, &clock.timers);

	if (painter->shows(&scene) == scene.view.page->items->look.hidden)
		fail_msg("a %s does not draw a %s as it should", model->name, type->name);
	screen_free(screen);
	timers_release(&clock.timers);
	config_free(config);
}

static void test_each_model_can_show_the_types_that_it_lists(void **state UNUSED)
{
	const struct panel_model *model;

	for (size_t i = 0; (model = panel_model_at(i)); i++) {
		for (enum item_type_id id = 0; id < ITEM_TYPE_COUNT; id++) {
			if (model->types[id] && model->has_project)
				assert_int_not_equal(item_type_get(id)->widget, WIDGET_NONE);
			else if (model->types[id])
				assert_drawn(model, item_type_get(id));
		}
	}
}

static void test_no_two_types_share_a_name_or_a_widget(void **state UNUSED)
{
	for (enum item_type_id id = 0; id < ITEM_TYPE_COUNT; id++) {
		const struct item_type *type = item_type_get(id);

		assert_ptr_equal(item_type_by_name(type->name), type);
		assert_ptr_equal(item_type_by_widget(type->widget),
				 type->widget == WIDGET_NONE ? NULL : type);
	}
}

static void test_each_driver_is_registered_with_a_transport(void **state UNUSED)
{
	for (enum driver_id id = 0; id < DRIVER_COUNT; id++) {
		assert_non_null(builtin_registry.drivers[id]);
		assert_non_null(builtin_registry.drivers[id]->transports[0]);
	}
}

static void test_a_topic_takes_no_value_though_its_payload_does(void **state UNUSED)
{
	struct rig *rig =
		rig_new("'pages': [{'items': [{'name': 'a', 'type': 'toggle', 'on_change': ["
			"{'publish': 'x/{value}'}, {'publish': {'topic': 'y/{value}', 'payload': "
			"'<{value}>'}}]}]}]");

	screen_report_touch(rig->screen, "a", 1);
	assert_events(rig, "a=ON a:change x/{value}<-ON y/{value}<-<ON> ");
	rig_free(rig);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_each_model_can_show_the_types_that_it_lists),
		cmocka_unit_test(test_no_two_types_share_a_name_or_a_widget),
		cmocka_unit_test(test_each_driver_is_registered_with_a_transport),
		cmocka_unit_test(test_a_topic_takes_no_value_though_its_payload_does),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
