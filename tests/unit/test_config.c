/* The configuration reader's defaults, errors and warnings. */
#include "drivers/registry.h"
#include "tests/unit/rig.h"

#define HALL(settings) "{'displays': {'hall': {'model': 'tft-4.3', " settings "}}}"
#define CAN "'can': {'interface': 'can0'}"
#define PAGE(items) "'pages': [{'items': [" items "]}]"
#define A(keys) "{'name': 'a', " keys "}"
#define B(keys) "{'name': 'b', " keys "}"
#define ITEMS(items) HALL(CAN ", " PAGE(items))
#define ITEM(keys) ITEMS(A(keys))
#define STYLED(styles, items) HALL(CAN ", 'styles': {" styles "}, " PAGE(items))
#define SMALL "'type': 'text', 'style': 2, "
#define MODULE(model, link, items)                                                                 \
	"{'displays': {'a': {'model': '" model "', '" link "': {'device': 'd'}, " PAGE(items) "}}" \
											      "}"
#define CELLS(items) MODULE("weh001602h", "i2c", items)
#define WF57M(items) MODULE("wf57m", "uart", items)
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

/* Each example is a file and a part of its only warning, or NULL if it must have none. */
static void assert_warnings(const char *const examples[][2], size_t count)
{
	for (size_t i = 0; i < count; i++) {
		struct config *config = parse(examples[i][0]);
		const char *log = buffer_text(&rig_log);

		if (!config)
			fail_msg("%s", error.text);
		config_free(config);
		if (examples[i][1])
			assert_contains(log, examples[i][1]);
		assert_string_equal(examples[i][1] ? strchr(log, '\n') + 1 : log, "");
	}
}

static void test_a_style_that_nothing_vouches_for_is_a_warning(void **state UNUSED)
{
	static const char *const examples[][2] = {
		{ ITEM("'type': 'gauge', 'style': 4"), NULL },
		{ ITEM("'type': 'gauge', 'style': 7"),
		  "lists styles 0 to 2 of a gauge, and the last known one is 6" },
		{ ITEM("'type': 'indicator', 'style': 5"), "of an indicator" },
		{ ITEM("'type': 'progress', 'style': 1"), NULL },
		{ ITEM("'type': 'progress', 'style': 2"), "lists styles 0 to 1 of a progress\n" },
		{ ITEM("'type': 'toggle', 'style': 8"), "the last known style of a toggle is 7" },
		{ ITEM("'type': 'ring'"), "lists no ring" },
		{ ITEM("'type': 'battery'"), NULL },
		{ HALL(CAN ", 'theme': {'title': 6}"),
		  "theme.title: the data sheet of the tft-4.3" },
		{ STYLED("'ring': [{'width': 9, 'height': 9}]", A("'type': 'ring'")), NULL },
		{ STYLED("'slider': [{}, {}, {'width': 9, 'height': 9}]",
			 A("'type': 'slider', 'style': 2")),
		  NULL },
	};

	assert_warnings(examples, ARRAY_SIZE(examples));
}

static void test_an_item_off_the_screen_is_a_warning(void **state UNUSED)
{
	static const char *const examples[][2] = {
		{ ITEM("'type': 'gauge', 'x': 480"),
		  "at 480,0 it is off the screen, which is 480x272" },
		{ ITEM("'type': 'gauge', 'x': 420, 'y': 200"),
		  "(a): with 160x160 at 420,200 it runs off the screen" },
		{ ITEM("'type': 'gauge', 'x': 320, 'y': 112"), NULL },
		{ ITEM("'type': 'gauge', 'x': 321"), "runs off the screen" },
		{ ITEM("'type': 'gauge', 'y': 113"), "runs off the screen" },
		{ ITEM("'type': 'gauge', 'x': -20, 'y': -20"), NULL },
		{ ITEM("'type': 'gauge', 'x': -21"), "runs off the screen" },
		{ ITEM("'type': 'gauge', 'y': -160"), "is off the screen" },
		{ ITEM("'type': 'custom', 'x': 400"), "with an estimated 171x151" },
		{ ITEM("'type': 'text', 'y': 207"), "x66 at 0,207 it runs off" },
		{ STYLED("'gauge': [{'width': 60, 'height': 72}]",
			 A("'type': 'gauge', 'x': 420, 'y': 200")),
		  NULL },
		{ HALL(CAN ", 'pages': [{'stored': 1, 'items': [" A(
			  "'type': 'gauge', 'x': 420") "," B("'type': 'gauge', 'x': 420") "]}]"),
		  NULL },
		{ CELLS(A("'type': 'text', 'x': -1, 'width': 9")), "runs off the screen" },
		{ CELLS(A("'type': 'text', 'x': 16")), "is off the screen" },
	};

	assert_warnings(examples, ARRAY_SIZE(examples));
}

static void test_items_that_overlap_are_a_warning(void **state UNUSED)
{
	static const char *const examples[][2] = {
		{ ITEMS(A("'type': 'button', 'x': 20, 'y': 20") "," B(
			  "'type': 'button', 'x': 20, 'y': 20")),
		  "(b): with 127x36 at 20,20 it overlaps \"a\", 127x36 at 20,20" },
		{ ITEMS(A("'type': 'button'") "," B("'type': 'button', 'x': 127")), NULL },
		{ ITEMS(A("'type': 'button'") "," B("'type': 'button', 'x': 126")), "overlaps" },
		{ ITEMS(A("'type': 'button'") "," B("'type': 'button', 'y': 36")), NULL },
		{ ITEMS(A("'type': 'text'") "," B("'type': 'text', 'y': 36")), "overlaps" },
		{ HALL(CAN ", 'pages': [{'items': [" A("'type': 'gauge'") "]}, {'items': [" B(
			  "'type': 'gauge'") "]}]"),
		  NULL },
		/* Captions */
		{ ITEMS(A("'type': 'button'") "," B(SMALL "'value': 'Go', 'x': 9, 'y': 9")), NULL },
		{ ITEMS(A("'type': 'button'") "," B(SMALL "'value': 'Go', 'x': 9, 'y': 19")),
		  "overlaps" },
		{ ITEMS(A(SMALL "'value': 'Go'") "," B("'type': 'button'")), "overlaps" },
		{ ITEMS(A("'type': 'gauge'") "," B("'type': 'indicator'")), "overlaps" },
		{ ITEMS(A("'type': 'text', 'value': 'Hall'") "," B(SMALL "'value': 'Go'")),
		  "overlaps" },
		/* The panels that the daemon draws */
		{ CELLS(A("'type': 'text'") "," B("'type': 'text', 'x': 8")), NULL },
		{ CELLS(A("'type': 'text', 'width': 9") "," B("'type': 'text', 'x': 8")),
		  "with 8x1 at 8,0 it overlaps \"a\", 9x1 at 0,0" },
		{ CELLS(A("'type': 'progress'") "," B("'type': 'text'")), "overlaps" },
		{ WF57M(A("'type': 'text'") "," B("'type': 'pwm'")), NULL },
		{ WF57M(A("'type': 'text'") "," B("'type': 'button', 'switch': 1")), NULL },
		{ WF57M(A("'type': 'text'") "," B("'type': 'button', 'y': 41")), "overlaps" },
		{ WF57M(A("'type': 'picture', 'width': 320, 'height': 99") "," B("'type': 'text'")),
		  NULL },
	};

	assert_warnings(examples, ARRAY_SIZE(examples));
}

static void test_a_text_that_is_too_wide_is_a_warning(void **state UNUSED)
{
	static const char *const examples[][2] = {
		/* A digit of this style is 9 pixels wide. */
		{ ITEM(SMALL "'value': '1234', 'x': 444"), NULL },
		{ ITEM(SMALL "'value': '1234', 'x': 445"),
		  "\"1234\" is too wide: it needs an estimated 36 pixels, and after 35 it runs "
		  "off" },
		{ ITEMS(A(SMALL "'value': '1234'") "," B("'type': 'button', 'x': 30")),
		  "(a): \"1234\" is too wide: it needs an estimated 36 pixels, and after 30 it "
		  "overlaps \"b\"" },
		{ ITEM(SMALL "'format': '{:.1f} W', 'x': 440"), "\"100.0 W\" is too wide" },
		{ ITEM(SMALL "'x': 440, 'source': {'topic': 't', 'placeholder': 'No reading'}"),
		  "\"No reading\" is too wide" },
		{ ITEM(SMALL
		       "'x': 440, 'source': {'topic': 't', 'map': {'0': 'Off', '1': 'Heating'}}"),
		  "\"Heating\" is too wide" },
		{ ITEM(SMALL "'x': 462"), NULL },
		{ ITEM(SMALL "'x': 463"), "off the screen" },
		{ ITEM("'type': 'number', 'style': 2, 'x': 453, 'max': 999"), NULL },
		{ ITEM("'type': 'number', 'style': 2, 'x': 453"),
		  "\"65535\", its \"max\", is too wide" },
		{ STYLED("'text': [{'size': 16, 'width': 35}]",
			 A("'type': 'text', 'value': '1234'")),
		  "and the box of style 0 has 35" },
		/* Only the letters count, wherever they are in their box. */
		{ STYLED("'text': [{'size': 16, 'width': 200}]",
			 A("'type': 'text', 'value': '1234', 'x': 400")),
		  NULL },
		{ STYLED("'text': [{'size': 16, 'width': 200, 'align': 'center'}]",
			 A("'type': 'text', 'value': '1234', 'x': 400")),
		  "off the screen" },
		{ STYLED("'text': [{'size': 16, 'width': 200, 'align': 'right'}]",
			 A("'type': 'text', 'value': '1234', 'x': -164")),
		  NULL },
		{ CELLS(A("'type': 'text', 'width': 3, 'value': '1234'")), NULL },
		{ CELLS(A("'type': 'text', 'width': 3, 'value': '1234', 'scroll': false")),
		  "it needs 4 characters, and has room for 3" },
		{ WF57M(A("'type': 'text', 'width': 80, 'value': '1234'")), NULL },
		{ WF57M(A("'type': 'text', 'width': 120, 'value': '1234', 'label': 'Sun'")),
		  "it needs an estimated 80 pixels, and has room for 46" },
	};

	assert_warnings(examples, ARRAY_SIZE(examples));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_defaults_and_lenient_forms),
		cmocka_unit_test(test_displays_on_one_link_share_its_settings_but_no_node),
		cmocka_unit_test(test_an_error_names_place_and_cause),
		cmocka_unit_test(test_an_error_never_quotes_a_password),
		cmocka_unit_test(test_a_style_that_nothing_vouches_for_is_a_warning),
		cmocka_unit_test(test_an_item_off_the_screen_is_a_warning),
		cmocka_unit_test(test_items_that_overlap_are_a_warning),
		cmocka_unit_test(test_a_text_that_is_too_wide_is_a_warning),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
