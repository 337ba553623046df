/* The configuration reader's defaults, errors and warnings. */
#include "drivers/registry.h"
#include "tests/unit/rig.h"

#define HALL(settings) "{'displays': {'hall': {'model': 'tft-4.3', " settings "}}}"
#define CAN "'can': {'interface': 'can0'}"
#define ITEM(keys) HALL(CAN ", 'pages': [{'items': [{'name': 'a', " keys "}]}]")
#define ON(name, can) "'" name "': {'model': 'tft-5', 'can': {" can "}}"

static struct error error;

static struct config *parse(const char *text)
{
	AUTO_FREE char *json = rig_quote(text);

	rig_capture_log();
	return config_parse(&builtin_registry, json, strlen(json), &error);
}

static void test_defaults_and_lenient_forms(void **state UNUSED)
{
	struct config *config = parse("\xEF\xBB\xBF// note\r\n{“displays”: {'hall': {/* x */"
				      "'model': 'wl0f00043000wgaaasa00', 'backlight': '0x10',"
				      "'can': {'slcan': '//dev#1', 'node': 0x7A,},},},}");

	assert_non_null(config);
	assert_string_equal(config->mqtt.host, "127.0.0.1");
	assert_string_equal(config->mqtt.discovery_prefix, "homeassistant");
	assert_int_equal(config->dbus, DBUS_SYSTEM);
	assert_string_equal(config->displays[0]->model->name, "tft-4.3");
	assert_string_equal(can_settings(config->displays[0])->device, "//dev#1");
	assert_int_equal(config->displays[0]->backlight, 16);
	assert_int_equal(can_settings(config->displays[0])->node, 122);
	assert_int_equal(can_settings(config->displays[0])->host_node, 1);
	config_free(config);
}

static void test_displays_on_one_link_share_its_settings_but_no_node(void **state UNUSED)
{
	struct config *config =
		parse("{'displays': {" ON("a", "'interface': 'can0', 'node': 111") "," ON(
			"b", "'interface': 'can0', 'bitrate': 500000") "," ON("c", "'interface': "
										   "'can1'") "}}");

	assert_non_null(config);
	assert_int_equal(can_settings(config->displays[0])->bitrate, 500000);
	assert_int_equal(can_settings(config->displays[0])->host_node, 47);
	assert_int_equal(can_settings(config->displays[1])->host_node, 59);
	assert_int_equal(can_settings(config->displays[2])->bitrate, 0);
	assert_int_equal(can_settings(config->displays[2])->host_node, 1);
	config_free(config);
}

static void test_an_error_names_place_and_cause(void **state UNUSED)
{
	static const char *const examples[][2] = {
		{ "", "it is empty" },
		{ "{}", "\"displays\" is missing" },
		{ "{\n'a': 1\n'b': 2}", "line 3: '}' expected; is a comma missing" },
		{ "{'displays': {},\n'displays': {}}", "line 2: duplicate object key" },
		{ "{'dispalys': {}}", "dispalys: unknown key; did you mean \"displays\"?" },
		{ "{'displays': {'Hall': {}}}", "\"Hall\" cannot be a name" },
		{ "{'displays': {'bridge': {}}}", "reserved" },
		{ "{'displays': {'a': {'model': 'tft-43'}}}", "did you mean \"tft-4.3\"?" },
		{ "{'displays': {" ON("a", "'slcan': 'x'") "," ON("b", "'slcan': 'x'") "}}",
		  "in use by \"a\"" },
		{ HALL("'can': {}"), "displays.hall.can: needs either" },
		{ HALL("'can': {'interface': 'can0', 'bitrate': 250}"),
		  "can.bitrate: must be 10000," },
		{ HALL(CAN ", 'pages': [{'name': 'next'}]"), "reserved for turning pages" },
		{ ITEM("'type': 'guage'"), "pages[0].items[0](a).type: \"guage\" is not one of" },
		{ ITEM("'type': 'pwm'"), "a tft-4.3 cannot show a pwm, only gauge," },
		{ ITEM("'type': 'gauge', 'slot': 10"), "this display has 10" },
		{ ITEM("'type': 'gauge', 'min': 100"), "\"min\" (100) must be below" },
		{ ITEM("'type': 'gauge', 'format': '{}'"), "a gauge has no use for this" },
		{ ITEM("'type': 'text', 'format': '%.1f'"), "needs a field" },
		{ ITEM("'type': 'text', 'source': 'a/#'"), "without + or #" },
		{ ITEM("'type': 'toggle', 'on_press': []"), "a toggle has only on_change" },
		{ ITEM("'type': 'button', 'on_press': {'page': 'x'}"), "there is no page \"x\"" },
		{ ITEM("'type': 'button', 'on_press': {'set': {'a': 7}}"), "is not ON, OFF" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(examples); i++) {
		assert_null(parse(examples[i][0]));
		assert_contains(error.text, examples[i][1]);
	}
}

static void test_an_error_never_quotes_a_password(void **state UNUSED)
{
	static const char *const files[] = {
		"{'mqtt': {'password' 'hunter2'}}",
		"{'mqtt': {'password': hunter2}}",
		"{'mqtt': {'password': 'hunter2}}",
		"{'mqtt': {'password': 'hunter2\\q'}}",
		"{'mqtt': {'password': ['hunter2']}}",
		"{'mqtt': {'host': 'mqtt://me:hunter2@broker'}}",
	};

	for (size_t i = 0; i < ARRAY_SIZE(files); i++) {
		assert_null(parse(files[i]));
		assert_null(strstr(error.text, "hunter2"));
	}
}

static void test_doubts_are_warnings(void **state UNUSED)
{
	static const char *const examples[][2] = {
		{ ITEM("'type': 'gauge', 'x': 480"),
		  "at 480,0 it is off the screen, which is 480x272" },
		{ ITEM("'type': 'gauge', 'style': 3"), "lists styles 0 to 2 of a gauge" },
		{ ITEM("'type': 'ring'"), "lists no ring" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(examples); i++) {
		struct config *config = parse(examples[i][0]);

		assert_non_null(config);
		assert_contains(buffer_text(&rig_log), examples[i][1]);
		config_free(config);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_defaults_and_lenient_forms),
		cmocka_unit_test(test_displays_on_one_link_share_its_settings_but_no_node),
		cmocka_unit_test(test_an_error_names_place_and_cause),
		cmocka_unit_test(test_an_error_never_quotes_a_password),
		cmocka_unit_test(test_doubts_are_warnings),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
