#include "daemon/dbus/values.h"

#include "daemon/dbus/signals.h"
#include "layout/pins.h"
#include "screen/alarms.h"
#include "util/utf8.h"

json_t *bus_value(const struct value *value)
{
	if (value->kind == VALUE_NONE)
		return NULL;
	/* A number is a double even when it is whole, so that its type never changes. */
	return value->kind == VALUE_NUMBER ? json_real(value->number) : value_to_json(value);
}

json_t *bus_all_values(const struct screen *screen)
{
	const struct layout *layout = screen_layout(screen);
	json_t *values = json_object();

	for (size_t i = 0; i < layout->item_count; i++) {
		const struct item *item = &layout->items[i];
		json_t *value = item->internal ? NULL : bus_value(screen_value(screen, item));

		if (value)
			json_object_set_new(values, item->name, value);
	}
	return values;
}

json_t *bus_reading(const struct screen *screen, const struct item *item)
{
	json_t *value = bus_value(screen_reading(screen, item));
	usec_t age = screen_reading_age(screen, item);

	return json_pack("{sb so* so*}", "known", value != NULL, "value", value, "age",
			 age < 0 ? NULL : json_real((double)age / (double)SECONDS(1)));
}

json_t *bus_all_readings(const struct screen *screen)
{
	const struct layout *layout = screen_layout(screen);
	json_t *readings = json_array();

	for (size_t i = 0; i < layout->item_count; i++) {
		const struct item *item = &layout->items[i];

		if (!item_has_reading(item) || item->internal)
			continue;

		json_t *reading = json_pack("{ss}", "name", item->name);

		json_object_update_new(reading, bus_reading(screen, item));
		json_array_append_new(readings, reading);
	}
	return readings;
}

static json_t *describe_item(const struct item *item)
{
	json_t *facts = json_pack("{ss ss ss ss* ss* ss*}", "name", item->name, "type",
				  item->type->name, "page", item->page->name, "label", item->label,
				  "unit", item->unit, "source", item->source.topic);

	if (item->type->holds == HOLDS_SCALED || item->type->holds == HOLDS_WHOLE) {
		json_object_set_new(facts, "min", json_real(item->min));
		json_object_set_new(facts, "max", json_real(item->max));
	}
	if (item->step > 0)
		json_object_set_new(facts, "step", json_real(item->step));
	return facts;
}

json_t *bus_items(const struct layout *layout)
{
	json_t *items = json_array();

	for (size_t i = 0; i < layout->item_count; i++) {
		if (!layout->items[i].internal)
			json_array_append_new(items, describe_item(&layout->items[i]));
	}
	return items;
}

json_t *bus_alarms(const struct screen *screen)
{
	const struct layout *layout = screen_layout(screen);
	json_t *alarms = json_array();

	for (size_t i = 0; i < layout->alarm_count; i++) {
		const struct alarm *alarm = &layout->alarms[i];

		json_array_append_new(alarms,
				      json_pack("{ss ss ss ss}", "name", alarm->name, "state",
						alarm_state_name(screen_alarm_state(screen, alarm)),
						"priority", alarm_priority_name(alarm->priority),
						"text", alarm->text));
	}
	return alarms;
}

/* Pages of entities would come twice if they were sent back. Alone, they are a start. */
json_t *bus_expanded_layout(const struct layout *layout)
{
	json_t *json = pins_hide(layout->expanded ? layout->expanded : layout->json);
	json_t *pages = json_object_get(json, "pages");
	size_t own = layout_count_own_pages(layout);

	while (own > 0 && json_array_size(pages) > own)
		json_array_remove(pages, own);
	return json;
}

/* A display's own strings can hold characters that D-Bus refuses. */
static void make_printable(json_t *string)
{
	char text[MAX_TEXT_BYTES + 1];

	utf8_copy_printable(text, sizeof(text), json_string_value(string));
	json_string_set(string, text);
}

json_t *bus_statistics(const struct display_object *object)
{
	json_auto_t *description = display_describe(object->display);
	json_t *statistics = json_object();
	const char *trouble = store_trouble(object->store);
	const char *key;
	json_t *value;

	json_object_foreach(description, key, value) {
		if (json_is_string(value))
			make_printable(value);
		if (json_is_object(value))
			json_object_update(statistics, value);
		else
			json_object_set(statistics, key, value);
	}
	json_object_set_new(statistics, "touch_signals_dropped",
			    json_integer(signals_dropped_touches(object->signals)));
	if (trouble)
		json_object_set_new(statistics, "storage_error", json_string(trouble));
	return statistics;
}
