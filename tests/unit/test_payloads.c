/* Messages as devices send them, and the texts that formats make of them. */
#include "tests/unit/rig.h"

#define UNKNOWN "None"

struct example {
	const char *item; /* its keys, but for the name */
	const char *payload;
	const char *reading;
	const char *told; /* part of the error or of the log; NULL if both must be empty */
};

#define GAUGE(source) "'type': 'gauge', 'source': {'topic': 't'" source "}"
#define TEXT(source) "'type': 'text', 'source': {'topic': 't'" source "}"
#define LAMP(source) "'type': 'indicator', 'source': {'topic': 't'" source "}"
#define FIELD(path) ", 'field': '" path "'"

static struct rig *rig_with(const char *display, const char *item)
{
	AUTO_FREE char *settings =
		xasprintf("%s'pages': [{'items': [{'name': 'it', %s}]}]", display, item);
	struct rig *rig = rig_new(settings);

	buffer_clear(&rig_log);
	return rig;
}

static bool feed_bytes(struct rig *rig, const char *bytes, size_t size)
{
	struct source_message message = { .payload = bytes, .size = size };

	return screen_feed(rig->screen, screen_layout(rig->screen)->items, &message, &rig->error);
}

static void check(const struct example *examples, size_t count)
{
	for (const struct example *each = examples; each < examples + count; each++) {
		struct rig *rig = rig_with("", each->item);
		const char *told = rig_feed(rig, "it", each->payload) ? buffer_text(&rig_log)
								      : rig->error.text;

		if (strcmp(rig_reading(rig, "it"), each->reading) != 0 ||
		    (each->told ? !strstr(told, each->told) : *told != '\0'))
			fail_msg("%s gave %s, and \"%s\"", each->payload, rig_reading(rig, "it"),
				 told);
		rig_free(rig);
	}
}

static void test_an_odd_member_elsewhere_never_loses_the_message(void **state UNUSED)
{
	static const char *const odd[] = {
		"'Acme\\u0000'",
		"'a\\u0000b'",
		"inf",
		"-Infinity",
		"nan",
		"NaN",
		"1e999",
		"007",
		"+1",
		".5",
		"5.",
		"ovf",
		"",
		"'Gr\xFCn'",
		"'\\ud83d'",
		"'C:\\Users\\q'",
		"'two\nlines'",
		"'\t\x01'",
		"2026-03-02 11:09:47",
		"hello world",
		"(1,2)",
		"#fff",
		"'5' disk'",
		"{1:2}",
		"{'b':,}",
		"1 // note\n",
		"True",
		"-",
		"0x1F",
		"[1,]",
		"{'\\u0000':1}",
		"123456789012345678901234567890",
	};

	for (size_t i = 0; i < ARRAY_SIZE(odd); i++) {
		AUTO_FREE char *after = xasprintf("{'rssi':-60,'odd':%s}", odd[i]);
		AUTO_FREE char *before = xasprintf("{'odd':%s,'rssi':-60}", odd[i]);
		const struct example examples[] = { { GAUGE(FIELD("rssi")), after, "-60", NULL },
						    { GAUGE(FIELD("rssi")), before, "-60", NULL } };

		check(examples, ARRAY_SIZE(examples));
	}
}

static void test_zero_bytes_and_python_s_notation(void **state UNUSED)
{
	static const char padded[] = "{\"t\":21,\"name\":\"a\0\0b\"}\0\0\0";
	static const char python[] = "{'t': 22, 'on': True, 'say': 'it\\'s \"so\"'}";
	struct rig *rig = rig_with("", GAUGE(FIELD("t")));

	assert_true(feed_bytes(rig, padded, sizeof(padded)));
	assert_string_equal(rig_reading(rig, "it"), "21");
	assert_true(feed_bytes(rig, python, strlen(python)));
	assert_string_equal(rig_reading(rig, "it"), "22");
	rig_free(rig);
}

static void test_paths(void **state UNUSED)
{
	static const struct example examples[] = {
		{ GAUGE(FIELD(".power")), "{'':{'power':310}}", "310", NULL },
		{ GAUGE(FIELD("a.")), "{'a':{'':3}}", "3", NULL },
		{ GAUGE(FIELD("message.t")), "{'message':'{\\'t\\':1.2}'}", "1.2", NULL },
		{ GAUGE(FIELD("list.1")), "{'list':'[4,5]'}", "5", NULL },
		{ GAUGE(FIELD("t")), "'{\\'t\\':7}'", "7", NULL },
		{ GAUGE(FIELD("a.b.c")), "{'a.b':{'x':1},'a':{'b':{'c':2}}}", "2", NULL },
		{ GAUGE(FIELD("*.v")), "{'*':{'v':8}}", "8", NULL },
		{ GAUGE(FIELD("Power")), "{'Time':1,'ENERGY':{}}", UNKNOWN,
		  "\"Time\", \"ENERGY\"" },
		{ GAUGE(FIELD("ENERGY.power")), "{'ENERGY':{'Power':1}}", UNKNOWN,
		  "\"ENERGY.Power\"" },
		{ GAUGE(FIELD("p")), "{'p':[1,2]}", UNKNOWN, "\"0\" to \"1\"" },
		{ GAUGE(""), "{'value':3}", UNKNOWN, "name one of its parts: \"value\"" },
	};

	check(examples, ARRAY_SIZE(examples));
}

#define DELTA                                                                            \
	"{'context':'vessels.self','updates':[{'values':[{'path':'wind','value':4}]},"   \
	"{'values':[{'path':'speed','value':2.5},{'path':'depth','value':12.1},{'path':" \
	"'log','value':9}]}]}"
#define IN_DELTA(path) \
	FIELD("updates.*.values.*.value") ", 'match': {'updates.*.values.*.path': '" path "'"

static void test_match(void **state UNUSED)
{
	static const struct example examples[] = {
		{ GAUGE(FIELD("t") ", 'match': {'id': 11}"), "{'id':11,'t':5}", "5", NULL },
		{ GAUGE(FIELD("t") ", 'match': {'id': 11}"), "{'id':'11','t':5}", "5", NULL },
		{ GAUGE(FIELD("t") ", 'match': {'id': '11'}"), "{'id':11.0,'t':5}", "5", NULL },
		{ GAUGE(FIELD("t") ", 'match': {'ok': true, 'a.b': 'X'}"),
		  "{'ok':1,'a':{'b':'x'},'t':5}", "5", NULL },
		{ GAUGE(FIELD("t") ", 'match': {'id': 11}"), "{'id':12,'t':5}", UNKNOWN, "match" },
		{ GAUGE(FIELD("t") ", 'match': {'id': 11}"), "{'t':5}", UNKNOWN, "match" },
		{ GAUGE(FIELD("t") ", 'match': {'id': '12345678901234567890'}"),
		  "{'id':12345678901234567891,'t':5}", UNKNOWN, "match" },
		{ GAUGE(IN_DELTA("depth") ", 'context': 'vessels.self'}"), DELTA, "12.1", NULL },
		{ GAUGE(IN_DELTA("wind") "}"), DELTA, "4", NULL },
		{ GAUGE(IN_DELTA("depth") ", 'context': 'vessels.other'}"), DELTA, UNKNOWN,
		  "match" },
		{ GAUGE(IN_DELTA("heading") "}"), DELTA, UNKNOWN, "match" },
	};

	check(examples, ARRAY_SIZE(examples));
}

static void test_values(void **state UNUSED)
{
	static const struct example examples[] = {
		{ "'unit': 'F', " GAUGE(""), "42 F", "42", NULL },
		{ "'unit': 'F', " GAUGE(""), "42.5\u00A0°F\n", "42.5", NULL },
		{ "'unit': '°C', " GAUGE(FIELD("t")), "{'t':'-3,5C'}", "-3.5", NULL },
		{ "'unit': '%', " GAUGE(""), "50%", "50", NULL },
		{ "'unit': '°', " GAUGE(""), "90°", "90", NULL },
		{ "'unit': 'F', " GAUGE(""), "42 C", UNKNOWN, "in the item's \"unit\"" },
		{ "'unit': 'W', " GAUGE(""), "4 kW", UNKNOWN, "in the item's \"unit\"" },
		{ "'unit': 'mW', " GAUGE(""), "4 MW", UNKNOWN, "in the item's \"unit\"" },
		{ "'unit': 'W', " GAUGE(""), "1,234 W", UNKNOWN, "ambiguous" },
		{ "'unit': 'kW', " GAUGE(", 'scale': 0.001"), "4 kW", UNKNOWN, "scaled" },
		{ "'unit': '°C', " GAUGE(""), "22 \u2103", "22", NULL },
		{ "'unit': 'V', 'format': '{:.1f} V', " TEXT(""), "12.34 V", "12.34", NULL },
		{ "'unit': 'kW', 'format': '{:.1f}', " TEXT(", 'scale': 0.001"), "1500 kW", UNKNOWN,
		  "scaled" },
		{ "'format': '{:.1f}', " TEXT(""), "[]", UNKNOWN, NULL },
		{ GAUGE(FIELD("t") ", 'match': {'id': 9007199254740993}"),
		  "{'id':9007199254740992,'t':5}", UNKNOWN, "match" },
		{ GAUGE(FIELD("t")), "{'t':1 234}", UNKNOWN, "not a number" },
		{ GAUGE(""), "42 F", UNKNOWN, "give the item that \"unit\"" },
		{ GAUGE(", 'offset': -273.15"), "273.25", "0.1", NULL },
		{ GAUGE(FIELD("t")), "{'t':21,5}", UNKNOWN, "JSON" },
		{ GAUGE(FIELD("t")), "{'t':21", UNKNOWN, "cut short" },
		{ GAUGE(FIELD("t")), "{'t':'2\\u00001'}", UNKNOWN, "not UTF-8" },
		{ TEXT(", 'map': {'1': 'Heating'}"), "1.0", "Heating", NULL },
		{ TEXT(FIELD("m") ", 'map': {'1.0': 'Heating'}"), "{'m':1}", "Heating", NULL },
		{ TEXT(", 'map': {'1.1': 'a', '1.10': 'b'}"), "1.10", "b", NULL },
		{ TEXT(FIELD("maker")), "{'maker':'Acme\\u0000\\u0000'}", "Acme", NULL },
		{ TEXT(FIELD("sim")), "{'sim':89012345678901234567}", "89012345678901234567",
		  NULL },
		{ TEXT(FIELD("preset")), "{'preset':'none'}", "none", NULL },
		{ TEXT(""), "Nan", "Nan", NULL },
		{ TEXT(""), "+15550100", "+15550100", NULL },
		{ LAMP(FIELD("value")), "{'time':1700000000000,'value':true}", "ON", NULL },
	};

	check(examples, ARRAY_SIZE(examples));
}

static void test_the_ways_to_say_that_there_is_no_value(void **state UNUSED)
{
	static const char *const items[] = { GAUGE(FIELD("a.value")), TEXT(FIELD("a.value")),
					     LAMP(FIELD("a.value")) };
	static const char *const payloads[] = {
		"{'a':{'value':[]}}",
		"{'a':{'value':null}}",
		"{'a':{'value':{}}}",
		"{'a':{'value':inf}}",
		"{'a':{'value':NaN}}",
		"{'a':{'value':'unavailable'}}",
		"{'a':{'value':'None'}}",
		"{'a':{'value':}}",
		"{'a':null}",
		"{'a':[]}",
		"{'a':'unavailable'}",
		"[]",
		"",
		"null",
		"unknown",
	};

	for (size_t i = 0; i < ARRAY_SIZE(items) * ARRAY_SIZE(payloads); i++) {
		struct rig *rig = rig_with("", items[i % ARRAY_SIZE(items)]);

		assert_true(rig_feed(rig, "it", "{'a':{'value':1}}"));
		assert_string_not_equal(rig_reading(rig, "it"), UNKNOWN);
		assert_true(rig_feed(rig, "it", payloads[i / ARRAY_SIZE(items)]));
		assert_int_equal(
			screen_reading(rig->screen, screen_layout(rig->screen)->items)->kind,
			VALUE_NONE);
		rig_free(rig);
	}
}

static void test_a_fault_is_told_once_and_the_reading_is_kept(void **state UNUSED)
{
	struct rig *rig = rig_with("", GAUGE(FIELD("t")));
	int reports = 0;

	assert_true(rig_feed(rig, "it", "{'x':1}") && rig_feed(rig, "it", "{'x':2}"));
	assert_ptr_equal(strchr(buffer_text(&rig_log), '\n'), rig_log.data + rig_log.length - 1);
	assert_true(rig_feed(rig, "it", "{'t':5}"));
	assert_false(rig_feed(rig, "it", "{'t':'err'}"));
	assert_true(rig_feed(rig, "it", "{'t':'err 2'}"));
	assert_false(rig_feed(rig, "it", "rebooting"));
	assert_string_equal(rig_reading(rig, "it"), "5");

	for (int i = 0; i < 100; i++) {
		assert_true(rig_feed(rig, "it", "{'t':6}"));
		reports += !rig_feed(rig, "it", "{'t':'err'}");
		rig_wait(rig, SECONDS(1));
	}
	assert_int_equal(reports, 1);
	rig_wait(rig, SECONDS(3600));
	assert_true(rig_feed(rig, "it", "{'t':6}"));
	assert_false(rig_feed(rig, "it", "{'t':'err'}"));
	rig_free(rig);
}

static void check_format(const char *display, const char *const example[3])
{
	AUTO_FREE char *item = xasprintf("'format': '%s', " TEXT(""), example[0]);
	struct rig *rig = rig_with(display, item);

	assert_true(rig_feed(rig, "it", example[1]));
	assert_string_equal(rig_value(rig, "it"), example[2]);
	rig_free(rig);
}

static void test_formats(void **state UNUSED)
{
	static const char *const examples[][3] = {
		{ "Call {}", "+15550100", "Call +15550100" },
		{ "{}", "-0.0", "-0.0" },
		{ "{:>6}", "+007", "  +007" },
		{ "{:+}", "1.50", "+1.50" },
		{ "Preset: {}", "none", "Preset: none" },
		{ "{:.1f}", "none", "--" },
		{ "{:.1f}", "inf", "--" },
		{ "{:,d}", "1234567.6", "1,234,568" },
		{ "{:,d}", "-999.5", "-1,000" },
		{ "{:>8,.1f}", "123", "   123.0" },
		{ "{:,}", "1234.5678", "1,234.5678" },
		{ "{:h:mm}", "5459", "1:30" },
		{ "{:h:mm}", "360000", "100:00" },
		{ "{:m:ss}", "-65.9", "-1:05" },
		{ "{:m:ss}", "3725", "62:05" },
		{ "{:hh:mm:ss}", "3725", "01:02:05" },
		{ "{:h:mm} left", "soon", "soon" },
		{ "{:%H:%M}", "2026-07-01T12:30:00Z", "14:30" },
		{ "{:%H:%M}", "2026-01-01T12:30:00.123456+00:00", "13:30" },
		{ "{:%d.%m. %H:%M}", "2026-12-31T18:00-0530", "01.01. 00:30" },
		{ "{:%H:%M:%S}", "2026-07-01 12:30:09", "12:30:09" },
		{ "{:%F %R}", "1774746000", "2026-03-29 03:00" },
		{ "{:%F %R}", "1774745999999", "2026-03-29 01:59" },
		{ "{:%F}", "20260701", "2026-07-01" },
		{ "{:%R}", "0", "0" },
		{ "{:%R}", "2026-07-01 12:30:00 +0100", "13:30" },
		{ "{:%Y}", "4102444800", "2100" },
		{ "{:%a %-d %b}", "2026-07-01", "Wed 1 Jul" },
		{ "at {:%H:%M}", "2026-07-01", "2026-07-01" },
		{ "{:%H:%M}", "2026-02-30T10:00:00Z", "2026-02-30T10:00:00Z" },
	};

	setenv("TZ", "CET-1CEST,M3.5.0,M10.5.0/3", true);
	for (size_t i = 0; i < ARRAY_SIZE(examples); i++)
		check_format("", examples[i]);
}

static void test_a_decimal_comma(void **state UNUSED)
{
	static const char *const examples[][3] = {
		{ "{:.1f} Std.", "21.46", "21,5 Std." }, { "{:,d}", "1234", "1.234" },
		{ "{:,.2f}", "1234.5", "1.234,50" },	 { "{}", "21.50", "21,50" },
		{ "{}", "10.0.0.1", "10.0.0.1" },	 { "v{:s}", "1.10", "v1.10" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(examples); i++)
		check_format("'decimal': ',', ", examples[i]);

	struct rig *rig = rig_with("'decimal': ',', ", TEXT(""));

	assert_true(rig_feed(rig, "it", "21.5"));
	assert_string_equal(rig_value(rig, "it"), "21,5");
	assert_string_equal(rig_reading(rig, "it"), "21.5");
	rig_free(rig);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_an_odd_member_elsewhere_never_loses_the_message),
		cmocka_unit_test(test_zero_bytes_and_python_s_notation),
		cmocka_unit_test(test_paths),
		cmocka_unit_test(test_match),
		cmocka_unit_test(test_values),
		cmocka_unit_test(test_the_ways_to_say_that_there_is_no_value),
		cmocka_unit_test(test_a_fault_is_told_once_and_the_reading_is_kept),
		cmocka_unit_test(test_formats),
		cmocka_unit_test(test_a_decimal_comma),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
