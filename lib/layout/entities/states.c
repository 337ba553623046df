/* The values that are not simply an attribute. */
#include <math.h>
#include <string.h>

#include "layout/entities/internal.h"
#include "layout/format.h"
#include "util/words.h"

#define FULL_BRIGHTNESS 255

/* The state as Home Assistant would write it, or NULL if the sender has not said. */
static const char *text_of(const struct entity *entity)
{
	const char *text = json_string_value(json_object_get(entity->state, "text"));

	return text && *text && entity_state(entity) ? text : NULL;
}

json_t *state_as_switch(const struct entity *entity)
{
	if (!entity_is(entity, "on") && !entity_is(entity, "off"))
		return NULL;
	return json_boolean(entity_is(entity, "on"));
}

static json_t *local_time(const char *state)
{
	AUTO_BUFFER text = { 0 };

	format_apply("{:%-d %b %H:%M}", state, NULL, false, &text);
	return json_string(buffer_text(&text));
}

json_t *state_as_sent(const struct entity *entity)
{
	const char *state = entity_state(entity);
	const char *unit = json_string_value(json_object_get(entity->state, "unit_of_measurement"));
	const char *device_class = entity_trait(entity, "device_class");

	if (!state)
		return NULL;
	if (device_class && word_is_listed(device_class, KEYS("timestamp", "uptime")))
		return local_time(state);
	if (text_of(entity))
		return json_string(text_of(entity));
	return json_sprintf("%s%s%s", state, unit ? " " : "", unit ? unit : "");
}

json_t *state_in_words(const struct entity *entity)
{
	static const char *const spelt[][2] = {
		{ "partlycloudy", "Partly cloudy" }, { "clear-night", "Clear" },
		{ "snowy-rainy", "Sleet" },	     { "lightning-rainy", "Thunderstorm" },
		{ "windy-variant", "Windy" },
	};
	const char *state = entity_state(entity);

	if (!state)
		return NULL;
	/* Without a translation, Home Assistant gives the state again. */
	if (text_of(entity) && strcmp(text_of(entity), state) != 0)
		return json_string(text_of(entity));
	for (size_t i = 0; i < ARRAY_SIZE(spelt); i++) {
		if (strcmp(state, spelt[i][0]) == 0)
			return json_string(spelt[i][1]);
	}

	AUTO_FREE char *words = name_title(NULL, state);

	return json_string(words);
}

json_t *state_of_binary_sensor(const struct entity *entity)
{
	const struct {
		const char *const *classes;
		const char *words[2];
	} wordings[] = {
		{ KEYS("door", "garage_door", "opening", "window"), { "Closed", "Open" } },
		{ KEYS("carbon_monoxide", "gas", "motion", "occupancy", "smoke", "sound", "tamper",
		       "vibration"),
		  { "Clear", "Detected" } },
		{ KEYS("battery"), { "Normal", "Low" } },
		{ KEYS("connectivity"), { "Disconnected", "Connected" } },
		{ KEYS("lock"), { "Locked", "Unlocked" } },
		{ KEYS("moisture"), { "Dry", "Wet" } },
		{ KEYS("presence"), { "Away", "Home" } },
		{ KEYS("problem"), { "OK", "Problem" } },
		{ KEYS("safety"), { "Safe", "Unsafe" } },
	};
	const char *device_class = entity_trait(entity, "device_class");
	json_auto_t *on = state_as_switch(entity);
	bool is_worded = text_of(entity) && strcmp(text_of(entity), entity_state(entity)) != 0;

	for (size_t i = 0; on && device_class && !is_worded && i < ARRAY_SIZE(wordings); i++) {
		if (word_is_listed(device_class, wordings[i].classes))
			return json_string(wordings[i].words[json_is_true(on)]);
	}
	return state_in_words(entity);
}

/* Its state is when it was last used, which says nothing on a panel. */
json_t *state_of_trigger(const struct entity *entity)
{
	if (!entity_is_available(entity))
		return NULL;
	return json_string(entity_is(entity, "on") ? "Running" : "");
}

json_t *state_of_player(const struct entity *entity)
{
	json_t *title = json_object_get(entity->state, "media_title");

	if (entity_is(entity, "playing") && json_string_length(title) > 0)
		return json_incref(title);
	return state_in_words(entity);
}

json_t *state_of_player_power(const struct entity *entity)
{
	if (!entity_state(entity))
		return NULL;
	return json_boolean(!entity_is(entity, "off") && !entity_is(entity, "standby"));
}

json_t *state_of_brightness(const struct entity *entity)
{
	double brightness = 0;

	if (entity_is(entity, "off"))
		return json_integer(0);
	if (!entity_is(entity, "on") || !entity_number(entity, "brightness", &brightness))
		return NULL;
	/* A lamp that is on is never at 0. */
	return json_integer(lround(CLAMP(brightness * 100 / FULL_BRIGHTNESS, 1, 100)));
}

/* A fan that is off may keep the speed that it will start with. */
json_t *state_of_fan_speed(const struct entity *entity)
{
	double speed = 0;

	if (entity_is(entity, "off") ||
	    (entity_is(entity, "on") && entity_number(entity, "percentage", &speed)))
		return json_real(speed);
	return NULL;
}
