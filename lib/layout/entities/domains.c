/* What each domain's cards hold. The feature bits and the names are Home Assistant's. */
#include <string.h>

#include "layout/entities/internal.h"
#include "util/words.h"

#define CONTROLS(...) ((const struct control[]){ __VA_ARGS__, { .name = NULL } })

#define STATE(reader) "state", ITEM_TEXT, .card = "", .read = (reader)
#define POWER "power", ITEM_TOGGLE, .action = "turn_on", .off_action = "turn_off"
#define PER_CENT .max = { NULL, 100 }, .unit = "%", .format = "{:.0f} %"
#define BUTTON(id, service, text) id, ITEM_BUTTON, .action = (service), .word = (text)
/* Its attribute is also the key of its call. */
#define CHOICE(key, list, service) \
	key, ITEM_SELECT, .attribute = (key), .options = (list), .action = (service), .data = (key)
#define DEGREES .unit = "\u00B0", .unit_attribute = "temperature_unit"
#define SET_POINT(id, key)                                                       \
	id, ITEM_STEPPER, DEGREES, .attribute = (key), .min = { "min_temp", 7 }, \
		.max = { "max_temp", 35 }, .step = { "target_temp_step", 0.5 },  \
		.action = "set_temperature", .data = (key)
#define NUMBER(type, bit)                                                                      \
	"value", type, .card = "", .feature = (bit), .min = { "min", 0 }, .max = { "max", 0 }, \
		.step = { "step", 1 }, .unit_attribute = "unit_of_measurement",                \
		.action = "set_value", .data = "value"

/* Lights and numbers have no bits for these, so the bits are our own. */
enum {
	LIGHT_DIMS = 1,
	LIGHT_HAS_WHITES = 2
};
enum {
	NUMBER_SLIDES = 1,
	NUMBER_STEPS = 2,
	NUMBER_IS_TYPED = 4
};

enum {
	FAN_SPEED = 1,
	FAN_OSCILLATE = 2,
	FAN_PRESET = 8
};
enum {
	COVER_OPEN = 1,
	COVER_CLOSE = 2,
	COVER_POSITION = 4,
	COVER_STOP = 8,
	COVER_TILT = 128
};
enum {
	CLIMATE_TARGET = 1,
	CLIMATE_RANGE = 2,
	CLIMATE_PRESET = 16
};
enum {
	PLAYER_PAUSE = 1,
	PLAYER_VOLUME = 4,
	PLAYER_MUTE = 8,
	PLAYER_PREVIOUS = 16,
	PLAYER_NEXT = 32,
	PLAYER_ON = 128,
	PLAYER_OFF = 256,
	PLAYER_VOLUME_STEP = 1024,
	PLAYER_SOURCE = 2048,
	PLAYER_PLAY = 16384,
};

/* A Smart Display's slider has so many positions. */
#define SLIDER_STEPS 100

static int light_features(const struct entity *entity)
{
	json_t *modes = json_object_get(entity->traits, "supported_color_modes");
	int features = modes ? 0 : -1;

	for (size_t i = 0; i < json_array_size(modes); i++) {
		const char *mode = json_string_value(json_array_get(modes, i));

		if (!word_is_listed(mode, KEYS("onoff", "unknown")))
			features |= LIGHT_DIMS;
		if (strcmp(mode, "color_temp") == 0)
			features |= LIGHT_HAS_WHITES;
	}
	return features;
}

static int number_features(const struct entity *entity)
{
	const char *mode = entity_trait(entity, "mode");
	double min = 0;
	double max = 0;
	double step = 1;

	if (!entity_number(entity, "min", &min) || !entity_number(entity, "max", &max))
		return 0;
	entity_number(entity, "step", &step);
	if (max - min > step * (SLIDER_STEPS + 0.5))
		return NUMBER_IS_TYPED;
	return mode && strcmp(mode, "box") == 0 ? NUMBER_STEPS : NUMBER_SLIDES;
}

static const struct domain domains[] = {
	{ KEYS("light"),
	  CONTROLS({ "brightness", ITEM_SLIDER, .card = "", .feature = LIGHT_DIMS, PER_CENT,
		     .attribute = "brightness", .read = state_of_brightness,
		     .words = KEYS("0", "Off"), .action = "turn_on", .data = "brightness_pct" },
		   { POWER, .read = state_as_switch },
		   { "white", ITEM_SLIDER, .card = "white", .feature = LIGHT_HAS_WHITES,
		     .is_spare = true, .attribute = "color_temp_kelvin", .unit = "K",
		     .min = { "min_color_temp_kelvin", 2000 },
		     .max = { "max_color_temp_kelvin", 6500 }, .step = { NULL, 50 },
		     .action = "turn_on", .data = "color_temp_kelvin" }),
	  light_features },
	{ KEYS("switch", "input_boolean"),
	  .controls = CONTROLS({ POWER, .read = state_as_switch }) },
	{ KEYS("fan"),
	  .controls =
		  CONTROLS({ "speed", ITEM_SLIDER, .card = "", .feature = FAN_SPEED, PER_CENT,
			     .attribute = "percentage", .read = state_of_fan_speed,
			     .step = { "percentage_step", 1 }, .words = KEYS("0", "Off"),
			     .action = "set_percentage", .data = "percentage", .is_whole = true },
			   { POWER, .read = state_as_switch },
			   { CHOICE("preset_mode", "preset_modes", "set_preset_mode"),
			     .card = "preset", .feature = FAN_PRESET, .spare_with = FAN_SPEED },
			   { "swing", ITEM_TOGGLE, .card = "swing", .feature = FAN_OSCILLATE,
			     .is_spare = true, .attribute = "oscillating", .action = "oscillate",
			     .data = "oscillating" }) },
	{ KEYS("cover"),
	  .controls =
		  CONTROLS({ STATE(state_in_words) },
			   { BUTTON("open", "open_cover", "Open"), .feature = COVER_OPEN,
			     .spare_with = COVER_POSITION },
			   { BUTTON("stop", "stop_cover", "Stop"), .feature = COVER_STOP },
			   { BUTTON("close", "close_cover", "Close"), .feature = COVER_CLOSE,
			     .spare_with = COVER_POSITION },
			   { "position", ITEM_SLIDER, .card = "at", .joins_if_crowded = true,
			     .feature = COVER_POSITION, PER_CENT, .attribute = "current_position",
			     .action = "set_cover_position", .data = "position" },
			   { "tilt", ITEM_SLIDER, .card = "tilt", .feature = COVER_TILT, PER_CENT,
			     .attribute = "current_tilt_position",
			     .action = "set_cover_tilt_position", .data = "tilt_position" }) },
	{ KEYS("climate"),
	  .controls = CONTROLS(
		  { SET_POINT("target", "temperature"), .card = "", .feature = CLIMATE_TARGET },
		  { "now", ITEM_TEXT, DEGREES, .attribute = "current_temperature",
		    .if_present = true, .format = "now {:.1f}\u00B0" },
		  { SET_POINT("low", "target_temp_low"), .card = "low", .feature = CLIMATE_RANGE,
		    .partner = "target_temp_high" },
		  { SET_POINT("high", "target_temp_high"), .card = "high", .feature = CLIMATE_RANGE,
		    .partner = "target_temp_low" },
		  { "mode", ITEM_SELECT, .card = "mode", .options = "hvac_modes",
		    .words = KEYS("heat_cool", "Heat/cool"), .action = "set_hvac_mode",
		    .data = "hvac_mode" },
		  { CHOICE("preset_mode", "preset_modes", "set_preset_mode"), .card = "preset",
		    .feature = CLIMATE_PRESET, .is_spare = true }) },
	{ KEYS("media_player"),
	  .controls = CONTROLS({ STATE(state_of_player), .attribute = "media_title" },
			       { BUTTON("previous", "media_previous_track", "<<"),
				 .feature = PLAYER_PREVIOUS, .is_spare = true },
			       { BUTTON("play", "media_play_pause", ">||"),
				 .feature = PLAYER_PLAY | PLAYER_PAUSE },
			       { BUTTON("next", "media_next_track", ">>"), .feature = PLAYER_NEXT },
			       { POWER, .card = "power", .feature = PLAYER_ON | PLAYER_OFF,
				 .read = state_of_player_power },
			       { "volume", ITEM_SLIDER, .card = "volume", .feature = PLAYER_VOLUME,
				 PER_CENT, .attribute = "volume_level", .scale = 100,
				 .action = "volume_set", .data = "volume_level" },
			       { BUTTON("quieter", "volume_down", "-"), .card = "volume",
				 .feature = PLAYER_VOLUME_STEP, .unless = PLAYER_VOLUME },
			       { BUTTON("louder", "volume_up", "+"), .feature = PLAYER_VOLUME_STEP,
				 .unless = PLAYER_VOLUME },
			       { "mute", ITEM_TOGGLE, .card = "mute", .feature = PLAYER_MUTE,
				 .is_spare = true, .attribute = "is_volume_muted",
				 .action = "volume_mute", .data = "is_volume_muted" },
			       { CHOICE("source", "source_list", "select_source"), .card = "source",
				 .feature = PLAYER_SOURCE, .is_spare = true }) },
	{ KEYS("lock"),
	  .controls = CONTROLS({ STATE(state_in_words) }, { BUTTON("lock", "lock", "Lock") },
			       { BUTTON("unlock", "unlock", "Unlock"), .asks_first = true }) },
	{ KEYS("scene", "script"),
	  .controls = CONTROLS({ STATE(state_of_trigger) }, { BUTTON("run", "turn_on", NULL) }) },
	{ KEYS("button", "input_button"),
	  .controls = CONTROLS({ STATE(state_of_trigger) }, { BUTTON("press", "press", NULL) }) },
	{ KEYS("number", "input_number"),
	  CONTROLS({ NUMBER(ITEM_SLIDER, NUMBER_SLIDES) }, { NUMBER(ITEM_STEPPER, NUMBER_STEPS) },
		   { NUMBER(ITEM_ENTRY, NUMBER_IS_TYPED) }),
	  number_features },
	{ KEYS("select", "input_select"),
	  .controls = CONTROLS({ "option", ITEM_SELECT, .options = "options",
				 .action = "select_option", .data = "option" }) },
	{ KEYS("binary_sensor"), .controls = CONTROLS({ STATE(state_of_binary_sensor) }) },
	{ KEYS("weather"), .controls = CONTROLS({ "temperature", ITEM_TEXT, DEGREES,
						  .attribute = "temperature", .if_present = true },
						{ "state", ITEM_TEXT, .read = state_in_words }) },
	/* Sensors, and all the rest */
	{ NULL, .controls = CONTROLS({ STATE(state_as_sent) }) },
};

const struct domain *domain_of_others(void)
{
	return &domains[ARRAY_SIZE(domains) - 1];
}

const struct domain *domain_of(const struct entity *entity)
{
	AUTO_FREE char *name = xasprintf("%.*s", (int)strcspn(entity->id, "."), entity->id);
	const struct domain *domain = domains;

	while (domain->names && !word_is_listed(name, domain->names))
		domain++;
	return domain;
}
