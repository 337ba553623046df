/* Home Assistant's entities as cards. The home tier has them with the real program. */
#include "screen/entities.h"
#include "tests/unit/card_rig.h"

#define ENTITY(id, state, attributes) \
	"{'entity_id': '" id "', 'state': '" state "', 'attributes': {" attributes "}}"
#define LIST(entities) "{'title': 'T', 'entities': [" entities "]}"
#define DIMMER(state, brightness) \
	ENTITY("light.x", state,  \
	       "'supported_color_modes': ['brightness'], 'brightness': " brightness)
#define THERMOSTAT(attributes) \
	ENTITY("climate.x", "heat", "'min_temp': 7, 'max_temp': 30, " attributes)
#define RANGE THERMOSTAT("'supported_features': 2, 'target_temp_low': 20, 'target_temp_high': 20.5")
#define BLIND ENTITY("cover.x", "open", "'supported_features': 15, 'current_position': 60.0")
#define PLAYER(bits)                        \
	ENTITY("media_player.x", "playing", \
	       "'media_title': 'Tune', 'volume_level': 0.35, 'supported_features': " bits)
#define PLUG ENTITY("switch.plug", "on", "")
#define NO_PAGES SMALL_TFT "'backlight': 100"

static struct rig *rig_with(const char *settings, const char *entities)
{
	AUTO_FREE char *list = xasprintf(LIST("%s"), entities);
	struct rig *rig = rig_new(settings);

	if (!rig_run(rig, screen_set_entities, list))
		fail_msg("%s", rig->error.text);
	return rig;
}

static void update(struct rig *rig, const char *entity)
{
	if (!rig_run(rig, screen_update_entity, entity))
		fail_msg("%s", rig->error.text);
}

/* The first of that type in the view. */
static void touch(struct rig *rig, enum item_type_id id, uint16_t raw)
{
	const struct item *item = screen_page(rig->screen)->items;

	while (item->type->id != id)
		item++;
	screen_report_touch(rig->screen, item->name, raw);
}

static void assert_called(struct rig *rig, const char *action, const char *data)
{
	AUTO_FREE char *text = xasprintf("{'action':'%s','entity_id':'%.*s.x','data':{%s}} ",
					 action, (int)strcspn(action, "."), action, data);
	AUTO_FREE char *call = rig_quote(text);

	rig_wait(rig, SECONDS(1));
	assert_events(rig, call);
}

static void test_each_domain_shows_its_state(void **state UNUSED)
{
	static const char *const examples[][2] = {
		{ DIMMER("on", "102"), "X: 40 %|" },
		{ DIMMER("on", "1"), "X: 1 %|" },
		{ DIMMER("off", "null"), "X: Off|" },
		{ DIMMER("unavailable", "102"), "X: --|" },
		{ ENTITY("light.x", "on", "'supported_color_modes': ['onoff']"), "X: On|" },
		{ ENTITY("light.x", "on", "'brightness': 255"), "X: 100 %|" },
		{ ENTITY("input_boolean.x", "unknown", "'friendly_name': 'Guests'"),
		  "Guests: --|" },
		{ ENTITY("fan.x", "off", "'supported_features': 1, 'percentage': 66"), "X: Off|" },
		{ BLIND, "X: Open  60 %|Stop|" },
		{ ENTITY("cover.x", "opening", "'supported_features': 3"),
		  "X: Opening|Open|Close|" },
		{ THERMOSTAT("'supported_features': 1, 'temperature': 21, 'current_temperature': "
			     "19.46"),
		  "X: 21.0°  now 19.5°|-|+|" },
		{ THERMOSTAT("'supported_features': 1, 'temperature': null"), "X: --|-|+|" },
		{ THERMOSTAT("'hvac_modes': ['off', 'heat']"), "X mode: Heat|Next|" },
		{ ENTITY("cover.x", "opening", "'current_position': 0"), "X: Opening  0 %|" },
		{ PLAYER("16389"), "X: Tune|>|||X volume: 35 %|" },
		{ ENTITY("lock.x", "jammed", ""), "X: Jammed|Lock|Unlock|" },
		{ ENTITY("scene.x", "unknown", ""), "X|" },
		{ ENTITY("button.x", "unavailable", ""), "X: --|" },
		{ ENTITY("script.x", "on", ""), "X: Running|" },
		{ ENTITY("number.x", "2.5",
			 "'min': 0, 'max': 5, 'step': 0.5, 'unit_of_measurement': 'h'"),
		  "X: 2.5 h|" },
		{ ENTITY("number.x", "2", "'min': 0, 'max': 5, 'mode': 'box'"), "X: 2|-|+|" },
		{ ENTITY("input_number.x", "700", "'min': 0, 'max': 5000"), "X: 700|Set|" },
		{ ENTITY("select.x", "low_power", "'options': ['low_power', 'B']"),
		  "X: Low power|Next|" },
		{ ENTITY("sensor.x", "21.456", "'unit_of_measurement': '°C'"), "X: 21.456 °C|" },
		{ "{'entity_id': 'sensor.x', 'state': '21.456', 'text': '21.5 °C'}",
		  "X: 21.5 °C|" },
		{ "{'entity_id': 'sensor.x', 'state': 'unavailable', 'text': '3 W'}", "X: --|" },
		{ ENTITY("binary_sensor.x", "on", "'device_class': 'door'"), "X: Open|" },
		{ "{'entity_id': 'binary_sensor.x', 'state': 'on', 'text': 'Offen'}", "X: Offen|" },
		{ ENTITY("weather.x", "partlycloudy",
			 "'temperature': 12.4, 'temperature_unit': '°C'"),
		  "X: 12.4 °C  Partly cloudy|" },
		{ ENTITY("vacuum.x", "docked", ""), "X: docked|" },
		/* What is odd costs the control, and leaves the state. */
		{ ENTITY("number.x", "3", "'min': 5, 'max': 5"), "X: 3|" },
		{ ENTITY("number.x", "3", "'min': 'a', 'max': [], 'step': NaN"), "X: 3|" },
		{ ENTITY("select.x", "a", "'options': [1, null, '']"), "X: a|" },
		{ ENTITY("light.x", "on",
			 "'brightness': {}, 'friendly_name': 7, 'supported_features': -1"),
		  "X: --|" },
		{ "{'entity_id': 'sensor.x', 'state': {}, 'attributes': 3}", "X: --|" },
		{ ENTITY("sensor.x", "a\\nb", "'friendly_name': 'c\\u0007d'"), "c?d: a b|" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(examples); i++) {
		struct rig *rig = rig_with(NO_PAGES, examples[i][0]);

		assert_string_equal(view_words(rig) + strlen("T|"), examples[i][1]);
		assert_events(rig, "");
		assert_string_equal(buffer_text(&rig_log), "");
		rig_free(rig);
	}
}

static void test_buttons_call_their_actions(void **state UNUSED)
{
	static const char *const examples[][4] = {
		{ BLIND, "Stop", "cover.stop_cover", "" },
		{ THERMOSTAT("'supported_features': 1, 'temperature': 21"), "+ + +",
		  "climate.set_temperature", "'temperature':22.5" },
		{ ENTITY("climate.x", "heat",
			 "'temperature': 70, 'min_temp': 44.6, 'max_temp': 95"),
		  "+", "climate.set_temperature", "'temperature':71" },
		{ RANGE, "+ +", "climate.set_temperature",
		  "'target_temp_high':21,'target_temp_low':21" },
		{ RANGE, "> +", "climate.set_temperature",
		  "'target_temp_low':20,'target_temp_high':21" },
		{ THERMOSTAT("'hvac_modes': ['off', 'heat', 'heat_cool']"), "Next Next",
		  "climate.set_hvac_mode", "'hvac_mode':'off'" },
		{ PLAYER("1"), ">||", "media_player.media_play_pause", "" },
		{ PLAYER("1024"), "+", "media_player.volume_up", "" },
		{ ENTITY("lock.x", "unlocked", ""), "Lock", "lock.lock", "" },
		{ ENTITY("lock.x", "locked", ""), "Unlock No Unlock Yes", "lock.unlock", "" },
		{ ENTITY("input_select.x", "a", "'options': ['a', '❤️ 1.0']"), "Next",
		  "input_select.select_option", "'option':'❤️ 1.0'" },
		{ ENTITY("number.x", "0", "'min': 0, 'max': 200"), "Set + OK OK OK",
		  "number.set_value", "'value':100" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(examples); i++) {
		struct rig *rig = rig_with(NO_PAGES, examples[i][0]);

		tap_words(rig, examples[i][1]);
		assert_called(rig, examples[i][2], examples[i][3]);
		rig_free(rig);
	}
}

static void test_other_controls_send_only_where_the_finger_ends(void **state UNUSED)
{
	static const struct {
		const char *entity;
		enum item_type_id id;
		uint16_t raw;
		const char *action;
		const char *data;
	} examples[] = {
		{ DIMMER("off", "null"), ITEM_SLIDER, 40, "light.turn_on", "'brightness_pct':40" },
		{ DIMMER("on", "9"), ITEM_TOGGLE, 0, "light.turn_off", "" },
		{ ENTITY("switch.x", "unknown", ""), ITEM_TOGGLE, 1, "switch.turn_on", "" },
		{ ENTITY("fan.x", "on", "'percentage': 33, 'percentage_step': 33.333333333333336"),
		  ITEM_SLIDER, 70, "fan.set_percentage", "'percentage':66" },
		{ ENTITY("fan.x", "on", "'percentage': 33, 'percentage_step': 33.333333333333336"),
		  ITEM_SLIDER, 99, "fan.set_percentage", "'percentage':100" },
		{ BLIND, ITEM_SLIDER, 25, "cover.set_cover_position", "'position':25" },
		{ PLAYER("4"), ITEM_SLIDER, 57, "media_player.volume_set", "'volume_level':0.57" },
		{ ENTITY("scene.x", "unknown", ""), ITEM_BUTTON, 1, "scene.turn_on", "" },
		{ ENTITY("input_button.x", "unknown", ""), ITEM_BUTTON, 1, "input_button.press",
		  "" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(examples); i++) {
		struct rig *rig = rig_with(NO_PAGES, examples[i].entity);

		for (uint16_t raw = 0; examples[i].id == ITEM_SLIDER && raw < 20; raw++) {
			touch(rig, ITEM_SLIDER, raw);
			rig_wait(rig, MSEC(100));
		}
		touch(rig, examples[i].id, examples[i].raw);
		assert_called(rig, examples[i].action, examples[i].data);
		rig_free(rig);
	}
}

static void test_a_touch_that_nobody_answers_goes_back(void **state UNUSED)
{
	struct rig *rig = rig_with(NO_PAGES, PLUG);

	touch(rig, ITEM_TOGGLE, 0);
	assert_string_equal(view_words(rig), "T|Plug: Off|");
	rig_wait(rig, SECONDS(3));
	assert_string_equal(view_words(rig), "T|Plug: On|");
	buffer_clear(&rig->events);
	screen_forget_entity_states(rig->screen);
	touch(rig, ITEM_TOGGLE, 1);
	assert_string_equal(view_words(rig), "T|Plug: --|");
	assert_events(rig, "");
	rig_free(rig);
}

static void test_one_end_of_a_range_does_not_undo_the_other(void **state UNUSED)
{
	struct rig *rig = rig_with(NO_PAGES, RANGE);

	assert_contains(view_words(rig), "|X low: 20.0°|");
	tap_words(rig, "-");
	assert_called(rig, "climate.set_temperature",
		      "'target_temp_high':20.5,'target_temp_low':19.5");
	tap_words(rig, "> +");
	assert_called(rig, "climate.set_temperature",
		      "'target_temp_low':19.5,'target_temp_high':21");
	rig_free(rig);
}

static void test_a_drag_stays_with_the_entity_that_it_began_on(void **state UNUSED)
{
	struct rig *rig = rig_new_online(SIM_CURRENT, NO_PAGES, "");

	assert_true(rig_run(
		rig, screen_set_entities,
		LIST(ENTITY("light.living_room_ceiling_lamp_left", "on", "'brightness': 255"))));
	rig_wait(rig, SECONDS(3));
	for (uint16_t raw = 20; raw < 40; raw++) {
		if (raw == 30)
			assert_true(rig_run(rig, screen_set_entities,
					    LIST(ENTITY("light.living_room_ceiling_lamp_right",
							"on", "'brightness': 255"))));
		sim_display_touch(rig->display, 2, raw);
		rig_wait(rig, MSEC(100));
	}
	rig_wait(rig, SECONDS(1));
	assert_int_equal(rig_count_events(rig, "lamp_left"), 1);
	assert_int_equal(rig_count_events(rig, "lamp_right"), 0);
	assert_int_equal(rig_slot(rig, 2)->item.value, 100);
	sim_display_touch(rig->display, 2, 50);
	rig_wait(rig, SECONDS(1));
	assert_int_equal(rig_count_events(rig, "lamp_right"), 1);
	rig_free(rig);
}

static void test_new_cards_wait_until_the_panel_is_left_alone(void **state UNUSED)
{
	struct rig *rig = rig_with(CARDS("{'name': 'n', 'type': 'entry', 'internal': true}"), PLUG);

	tap_words(rig, "Set 4");
	update(rig, ENTITY("switch.plug", "on", "'friendly_name': 'Kettle'"));
	rig_wait(rig, SECONDS(5));
	tap_words(rig, "2 OK");
	rig_wait(rig, SECONDS(1));
	assert_contains(view_words(rig), "|N|42|");
	tap_words(rig, ">");
	assert_contains(view_words(rig), "|Kettle|On|");
	rig_free(rig);
}

static void test_pages_that_nothing_leads_to_are_reported(void **state UNUSED)
{
	static const char *const examples[][2] = {
		{ "'pages': [{'name': 'own'}]", "nothing on the panel leads to the entities" },
		{ "'touchscreen': false, " CARDS("{'name': 'b', 'type': 'battery'}"),
		  "will not turn" },
		{ "'pages': [{'items': [{'name': 'b', 'type': 'button', 'on_tap': [{'page': "
		  "'next'}]}]}]",
		  "" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(examples); i++) {
		struct rig *rig = rig_with(examples[i][0], PLUG);

		assert_contains(buffer_text(&rig_log), examples[i][1]);
		assert_int_equal(rig_log.length > 0, *examples[i][1] != '\0');
		rig_free(rig);
	}
}

static void test_a_layout_that_leaves_them_no_room_is_refused(void **state UNUSED)
{
	struct rig *rig = rig_with(NO_PAGES, PLUG);
	AUTO_BUFFER layout = { 0 };

	for (int i = 0; i < MAX_PAGES; i++)
		buffer_add_text(&layout, i == 0 ? "{'pages': [{}" : ", {}");
	buffer_add_text(&layout, "]}");
	assert_false(rig_run(rig, screen_set_layout, buffer_text(&layout)));
	assert_contains(rig->error.text, "too many entities for this display");
	assert_string_equal(view_words(rig), "T|Plug: On|");
	rig_free(rig);
}

static void test_no_state_moves_a_card(void **state UNUSED)
{
	struct rig *rig = rig_with(NO_PAGES, DIMMER("on", "9") "," PLAYER("16389") "," RANGE);
	const struct layout *layout = screen_layout(rig->screen);
	size_t saved = rig->journal.length;

	update(rig, ENTITY("light.x", "unavailable", ""));
	update(rig, ENTITY("media_player.x", "off", "'supported_features': 0"));
	assert_true(rig_run(
		rig, screen_set_entities,
		LIST(DIMMER("off", "null") "," PLAYER("1") ", {'entity_id': 'climate.x'}")));
	rig_wait(rig, SECONDS(1));
	assert_ptr_equal(screen_layout(rig->screen), layout);
	assert_int_equal(rig->journal.length, saved);
	rig_free(rig);
}

static void test_an_entity_that_comes_late_gets_its_controls(void **state UNUSED)
{
	struct rig *rig = rig_with(NO_PAGES, ENTITY("cover.x", "unavailable", "") "," PLUG);

	assert_string_equal(view_words(rig), "T|X: --|Plug: On|");
	update(rig, BLIND);
	rig_wait(rig, SECONDS(1));
	assert_string_equal(view_words(rig), "T|X: Open  60 %|Stop|Plug: On|");
	rig_restart(rig, NULL);
	assert_string_equal(view_words(rig), "T|X: --|Stop|Plug: --|");
	rig_free(rig);
}

static void test_they_follow_the_pages_of_any_layout(void **state UNUSED)
{
	struct rig *rig =
		rig_with(SMALL_TFT CARDS("{'name': 'switch_plug_power', 'type': 'toggle'}"), PLUG);

	assert_string_equal(view_words(rig), "Home|>|Switch plug power: Off|");
	assert_true(rig_set(rig, "switch_plug_power", "ON"));
	tap_words(rig, ">");
	assert_string_equal(view_words(rig), "T|>|Plug: On|");
	assert_true(rig_run(rig, screen_set_layout, "{'pages': [{'name': 'entities'}]}"));
	assert_true(rig_run(rig, screen_set_page, "entities_2"));
	assert_string_equal(view_words(rig), "T|>|Plug: On|");
	rig_restart(rig, NULL);
	assert_string_equal(view_words(rig), "T|>|Plug: --|");
	screen_reset_layout(rig->screen);
	assert_true(rig_run(rig, screen_set_entities, LIST("")));
	assert_string_equal(view_words(rig), "Home|Switch plug power: On|");
	rig_restart(rig, NULL);
	assert_int_equal(screen_layout(rig->screen)->page_count, 1);
	rig_free(rig);
}

static void test_an_empty_list_brings_the_displays_own_page_back(void **state UNUSED)
{
	struct rig *rig = rig_new_online(SIM_CURRENT, NO_PAGES, "");
	int own_type = rig_slot(rig, 0)->item.type;

	assert_true(rig_run(rig, screen_set_entities, LIST(PLUG)));
	rig_settle(rig);
	assert_string_equal(rig_slot(rig, 1)->text, "Plug: On");
	rig_restart(rig, NULL);
	rig_settle(rig);
	assert_true(rig_run(rig, screen_set_entities, LIST("")));
	rig_settle(rig);
	assert_int_not_equal(own_type, WIDGET_TEXT);
	assert_int_equal(rig_slot(rig, 0)->item.type, own_type);
	rig_free(rig);
}

static void assert_refused(struct rig *rig, const char *list, const char *cause)
{
	assert_false(rig_run(rig, screen_set_entities, list));
	assert_contains(rig->error.text, cause);
	assert_string_equal(view_words(rig), "T|Plug: On|");
}

static void test_a_bad_list_is_refused_whole(void **state UNUSED)
{
	struct rig *rig = rig_with(NO_PAGES, PLUG);
	AUTO_BUFFER list = { 0 };

	assert_refused(rig, "{'entities': [", "line 1");
	assert_refused(rig, "[]", "expected an object");
	assert_refused(rig, "{}", "\"entities\" is missing");
	assert_refused(rig, "{'entities': {}}", "expected a list");
	assert_refused(rig, "{'entities': [], 'titel': 'x'}", "did you mean \"title\"?");
	assert_refused(rig, "{'entities': ['light.x']}", "entities[0]: expected an object such as");
	for (int count = 0; count <= MAX_ENTITIES; count++) {
		buffer_printf(&list, ENTITY("climate.c%d", "off", "'supported_features': 3") ",",
			      count);
		if (count != 100 && count != MAX_ENTITIES)
			continue;

		AUTO_FREE char *text = xasprintf(LIST("%s"), buffer_text(&list));

		assert_refused(rig, text, count == 100 ? "303 pages" : "the limit is 200");
	}
	assert_false(rig_run(rig, screen_update_entity, DIMMER("on", "1")));
	assert_contains(rig->error.text, "light.x is not in the list");
	rig_free(rig);
}

static void test_an_odd_entity_costs_only_its_own_card(void **state UNUSED)
{
	struct rig *rig = rig_new(NO_PAGES);

	assert_false(
		rig_run(rig, screen_set_entities,
			LIST("null," PLUG "," PLUG "," ENTITY("Light X", "on", "") "," BLIND)));
	assert_contains(rig->error.text,
			"took the list, but left out 3 of its entities: entities[0]");
	assert_string_equal(view_words(rig), "T|Plug: On|X: Open  60 %|Stop|");
	rig_free(rig);
}

static void test_the_most_lights_fit_every_model(void **state UNUSED)
{
	AUTO_BUFFER lights = { 0 };

	for (int i = 0; i < MAX_ENTITIES; i++)
		buffer_printf(&lights,
			      ENTITY("light.lamp_in_the_hall_%d", "on", "'brightness': 9") ",", i);
	for (size_t i = 0; i < ARRAY_SIZE(every_model); i++) {
		AUTO_FREE char *settings = xasprintf("%s'pages': []", every_model[i]);
		struct rig *rig = rig_with(settings, buffer_text(&lights));

		assert_contains(view_words(rig), "4 %");
		rig_free(rig);
	}
}

static void test_every_feature_of_every_domain_fits_every_model(void **state UNUSED)
{
	static const char *const domains[] = { "light",	       "fan",	 "cover",  "climate",
					       "media_player", "lock",	 "script", "number",
					       "select",       "weather" };
	AUTO_BUFFER entities = { 0 };

	for (size_t i = 0; i < ARRAY_SIZE(domains); i++)
		buffer_printf(
			&entities,
			ENTITY("%s.x", "on",
			       "'supported_features': 65535, 'min': 0, 'max': 9, 'options': ['a'], "
			       "'supported_color_modes': ['color_temp'], 'preset_modes': ['a'], "
			       "'hvac_modes': ['a'], 'source_list': ['a'], "
			       "'temperature': 1, 'current_temperature': 1") ",",
			domains[i]);
	for (size_t i = 0; i < 2 * ARRAY_SIZE(every_model); i++) {
		AUTO_FREE char *settings =
			xasprintf("%s'slots': %d", every_model[i / 2], i % 2 ? 10 : 64);
		struct rig *rig = rig_with(settings, buffer_text(&entities));
		const struct display_config *config = screen_config(rig->screen);
		const struct layout *layout = screen_layout(rig->screen);

		for (size_t j = 0; j < layout->page_count; j++)
			assert_tidy(config, &layout->pages[j], config->slots);
		assert_int_equal(layout_count_public_items(layout), 0);
		rig_free(rig);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_each_domain_shows_its_state),
		cmocka_unit_test(test_buttons_call_their_actions),
		cmocka_unit_test(test_other_controls_send_only_where_the_finger_ends),
		cmocka_unit_test(test_a_touch_that_nobody_answers_goes_back),
		cmocka_unit_test(test_one_end_of_a_range_does_not_undo_the_other),
		cmocka_unit_test(test_a_drag_stays_with_the_entity_that_it_began_on),
		cmocka_unit_test(test_new_cards_wait_until_the_panel_is_left_alone),
		cmocka_unit_test(test_pages_that_nothing_leads_to_are_reported),
		cmocka_unit_test(test_a_layout_that_leaves_them_no_room_is_refused),
		cmocka_unit_test(test_no_state_moves_a_card),
		cmocka_unit_test(test_an_entity_that_comes_late_gets_its_controls),
		cmocka_unit_test(test_they_follow_the_pages_of_any_layout),
		cmocka_unit_test(test_an_empty_list_brings_the_displays_own_page_back),
		cmocka_unit_test(test_a_bad_list_is_refused_whole),
		cmocka_unit_test(test_an_odd_entity_costs_only_its_own_card),
		cmocka_unit_test(test_the_most_lights_fit_every_model),
		cmocka_unit_test(test_every_feature_of_every_domain_fits_every_model),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
