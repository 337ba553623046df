#include "tools/ctl/print_config.h"

#include <stdbool.h>
#include <stdio.h>

#define INDENT 2

/* True if there is an object anywhere inside. */
static bool holds_objects(json_t *json)
{
	const char *key;
	size_t index;
	json_t *member;

	json_object_foreach(json, key, member) {
		if (json_is_object(member) || holds_objects(member))
			return true;
	}
	json_array_foreach(json, index, member) {
		if (json_is_object(member) || holds_objects(member))
			return true;
	}
	return false;
}

static void start_line(bool comma, int depth)
{
	printf("%s\n%*s", comma ? "," : "", depth * INDENT, "");
}

static void print_nested(json_t *json, int depth)
{
	const char *key;
	size_t index = 0;
	json_t *member;

	if (!holds_objects(json)) {
		json_dumpf(json, stdout, JSON_ENCODE_ANY);
		return;
	}
	putchar(json_is_object(json) ? '{' : '[');
	json_object_foreach(json, key, member) {
		json_auto_t *name = json_string(key);

		start_line(index++ > 0, depth + 1);
		json_dumpf(name, stdout, JSON_ENCODE_ANY);
		fputs(": ", stdout);
		print_nested(member, depth + 1);
	}
	json_array_foreach(json, index, member) {
		start_line(index > 0, depth + 1);
		print_nested(member, depth + 1);
	}
	start_line(false, depth);
	putchar(json_is_object(json) ? '}' : ']');
}

void print_config(json_t *config)
{
	print_nested(config, 0);
	putchar('\n');
}
