#include "host/dbus/variant.h"

#include <errno.h>
#include <math.h>
#include <string.h>

#define SCALAR_TYPES "bynqiuxtdso"

union scalar {
	int b;
	uint8_t y;
	int16_t n;
	uint16_t q;
	int32_t i;
	uint32_t u;
	int64_t x;
	uint64_t t;
	double d;
	const char *s;
};

/* A whole number becomes an integer, which prints as 21 and not as 21.0. */
static json_t *double_to_json(double number)
{
	if (!isfinite(number))
		return json_null();
	if (number == trunc(number) && fabs(number) < 1e15)
		return json_integer((json_int_t)number);
	return json_real(number);
}

static json_t *scalar_to_json(char type, const union scalar *value)
{
	switch (type) {
	case SD_BUS_TYPE_BOOLEAN:
		return json_boolean(value->b);
	case SD_BUS_TYPE_BYTE:
		return json_integer(value->y);
	case SD_BUS_TYPE_INT16:
		return json_integer(value->n);
	case SD_BUS_TYPE_UINT16:
		return json_integer(value->q);
	case SD_BUS_TYPE_INT32:
		return json_integer(value->i);
	case SD_BUS_TYPE_UINT32:
		return json_integer(value->u);
	case SD_BUS_TYPE_INT64:
		return json_integer(value->x);
	case SD_BUS_TYPE_UINT64:
		return value->t > INT64_MAX ? json_real((double)value->t) : json_integer(value->x);
	case SD_BUS_TYPE_DOUBLE:
		return double_to_json(value->d);
	default:
		return json_string(value->s);
	}
}

static int read_bare_scalar(sd_bus_message *message, char type, json_t **out)
{
	union scalar value;

	if (!strchr(SCALAR_TYPES, type))
		return -ENXIO;

	int r = sd_bus_message_read_basic(message, type, &value);

	if (r > 0)
		*out = scalar_to_json(type, &value);
	return r;
}

int variant_read_scalar(sd_bus_message *message, json_t **out)
{
	const char *contents;
	char type;
	int r = sd_bus_message_peek_type(message, &type, &contents);

	if (r <= 0)
		return r;
	if (type != SD_BUS_TYPE_VARIANT)
		return read_bare_scalar(message, type, out);
	r = sd_bus_message_enter_container(message, type, contents);
	if (r >= 0)
		r = read_bare_scalar(message, contents[0], out);
	return r < 0 ? r : sd_bus_message_exit_container(message);
}

/* NOLINTBEGIN(misc-no-recursion): sd-bus bounds the depth of a message. */

static int read_elements(sd_bus_message *message, json_t *array)
{
	json_t *element = NULL;
	int r;

	while ((r = variant_read(message, &element)) > 0) {
		json_array_append_new(array, element);
		element = NULL;
	}
	json_decref(element);
	return r;
}

static int read_entry(sd_bus_message *message, json_t *object)
{
	json_auto_t *key = NULL;
	json_auto_t *value = NULL;
	int r = sd_bus_message_peek_type(message, NULL, NULL);

	if (r > 0)
		r = sd_bus_message_enter_container(message, SD_BUS_TYPE_DICT_ENTRY, NULL);
	if (r > 0)
		r = variant_read_scalar(message, &key);
	if (r > 0)
		r = variant_read(message, &value);
	if (r <= 0)
		return r;
	json_object_set(object, json_string_value(key), value);
	return sd_bus_message_exit_container(message);
}

static int read_contents(sd_bus_message *message, char type, const char *contents, json_t **out)
{
	int r;

	if (type == SD_BUS_TYPE_VARIANT)
		return variant_read(message, out);
	if (contents[0] != SD_BUS_TYPE_DICT_ENTRY_BEGIN) {
		*out = json_array();
		return read_elements(message, *out);
	}
	*out = json_object();
	do
		r = read_entry(message, *out);
	while (r > 0);
	return r;
}

int variant_read(sd_bus_message *message, json_t **out)
{
	const char *contents;
	char type;
	int r = sd_bus_message_peek_type(message, &type, &contents);

	if (r <= 0)
		return r;
	if (type != SD_BUS_TYPE_VARIANT && type != SD_BUS_TYPE_ARRAY)
		return read_bare_scalar(message, type, out);
	r = sd_bus_message_enter_container(message, type, contents);
	if (r >= 0)
		r = read_contents(message, type, contents, out);
	return r < 0 ? r : sd_bus_message_exit_container(message);
}

/* NOLINTEND(misc-no-recursion) */

int variant_append(sd_bus_message *message, json_t *value)
{
	if (json_is_boolean(value))
		return sd_bus_message_append(message, "v", "b", json_is_true(value));
	if (json_is_integer(value))
		return sd_bus_message_append(message, "v", "x", (int64_t)json_integer_value(value));
	if (json_is_real(value))
		return sd_bus_message_append(message, "v", "d", json_real_value(value));
	return sd_bus_message_append(message, "v", "s", json_string_value(value));
}

static int append_entry(sd_bus_message *message, const char *key, json_t *value)
{
	int r = sd_bus_message_open_container(message, SD_BUS_TYPE_DICT_ENTRY, "sv");

	if (r >= 0)
		r = sd_bus_message_append(message, "s", key);
	if (r >= 0)
		r = variant_append(message, value);
	return r < 0 ? r : sd_bus_message_close_container(message);
}

int variant_append_all(sd_bus_message *message, json_t *object)
{
	int r = sd_bus_message_open_container(message, SD_BUS_TYPE_ARRAY, "{sv}");
	const char *key;
	json_t *value;

	json_object_foreach(object, key, value) {
		if (r >= 0)
			r = append_entry(message, key, value);
	}
	return r < 0 ? r : sd_bus_message_close_container(message);
}
