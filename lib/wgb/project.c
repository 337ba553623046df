/* A project's device and its link, as a display. */
#include <limits.h>
#include <string.h>

#include "canopen/msg.h"
#include "util/log.h"
#include "util/utf8.h"
#include "wgb/internal.h"

#define DEFAULT_NODE 123
#define MAX_NODE 127
#define MAX_PIXELS 4096
#define MAX_START_SCREEN_MS 60000
/* It accepts every item type, so it can stand for a display of any size. */
#define GENERAL_MODEL "tft-7"

enum interface_type {
	INTERFACE_CANOPEN = 0,
	INTERFACE_MODBUS = 1,
	INTERFACE_CUSTOM_CAN = 4,
};

/* By deviceType. */
static const char *const known_models[] = {
	[0] = "tft-5",	 [1] = "tft-7",	   [3] = "tft-4.3",
	[4] = "tft-3.5", [5] = "tft-10.1", [8] = "oled-3.55",
};

static const json_t *start_screen(const json_t *project)
{
	return json_object_get(json_object_get(project, "propertySetting"), "StartScreen");
}

/* Two models share a size. The folder of the stock pictures, such as Widget_10.1C, tells which. */
static bool has_pictures_of(const json_t *project, const struct panel_model *model)
{
	AUTO_FREE char *folder = xasprintf("Widget_%s", strchr(model->name, '-') + 1);

	return strstr(field_text(start_screen(project), "BackgroundFileName"), folder);
}

static const struct panel_model *model_by_size(const json_t *project, int width, int height)
{
	const struct panel_model *best = NULL;
	const struct panel_model *model;

	for (size_t i = 0; (model = panel_model_at(i)); i++) {
		bool fits =
			MAX(width, height) == model->width && MIN(width, height) == model->height;

		if (model->has_project && fits && (!best || has_pictures_of(project, model)))
			best = model;
	}
	return best ? best : panel_model_find(GENERAL_MODEL);
}

/* Adds the model and the size to `display`. NULL if the project tells neither. */
static const struct panel_model *add_model(json_t *display, const json_t *project,
					   struct error *error)
{
	const struct panel_model *model = NULL;
	int type = -1;
	int width;
	int height;
	bool sized = field_int(start_screen(project), "Width", 1, MAX_PIXELS, &width) &&
		     field_int(start_screen(project), "Height", 1, MAX_PIXELS, &height);

	field_int(project, "deviceType", 0, INT_MAX, &type);
	if ((size_t)type < ARRAY_SIZE(known_models) && known_models[type]) {
		model = panel_model_find(known_models[type]);
	} else if (sized) {
		model = model_by_size(project, width, height);
		log_warning("device type %d is unknown; imported as %s by its size, %dx%d", type,
			    model->name, width, height);
	} else {
		error_set(error, ERROR_FAILED, "device type %d is unknown, and has no size", type);
		return NULL;
	}
	json_object_update_new(display, json_pack("{ss si si}", "model", model->name, "width",
						  sized ? width : model->width, "height",
						  sized ? height : model->height));
	return model;
}

static void warn_of_interface(const json_t *device)
{
	const char *made_for = "an unknown interface";
	int type = INTERFACE_CANOPEN;

	field_int(device, "interfaceType", INT_MIN, INT_MAX, &type);
	if (type == INTERFACE_CANOPEN)
		return;
	if (type == INTERFACE_MODBUS)
		made_for = "Modbus";
	else if (type == INTERFACE_CUSTOM_CAN)
		made_for = "custom CAN";
	log_warning("the project is made for %s, but the daemon speaks CANopen: in GUI Builder, "
		    "change its interface to CANopen and upload it to %s",
		    made_for,
		    type == INTERFACE_MODBUS ? "a display with a CAN port" : "the display again");
}

/* From text such as "250K" or "1M". */
static int read_bitrate(const json_t *device)
{
	static const int standard[] = { 10, 20, 50, 100, 125, 250, 500, 800, 1000 };
	const char *text = field_text(device, "Baudrate");
	char *unit;
	double kilobits = strtod(text, &unit);

	unit += strspn(unit, " ");
	if (*unit == 'M' || *unit == 'm')
		kilobits *= 1000;
	else if (*unit != 'K' && *unit != 'k')
		kilobits /= 1000;
	for (size_t i = 0; i < ARRAY_SIZE(standard); i++) {
		if (kilobits == standard[i])
			return standard[i] * 1000;
	}
	log_warning("the bit rate \"%.20s\" is not a standard one; using %d", text,
		    DEFAULT_BITRATE);
	return DEFAULT_BITRATE;
}

static json_t *import_link(const json_t *project, const struct wgb_options *options)
{
	const json_t *device = json_object_get(project, "deviceConfig");
	const char *interface = options->interface ? options->interface : "can0";
	int node = DEFAULT_NODE;
	int number;

	warn_of_interface(device);
	if (!field_int(device, "ChannelId", 1, MAX_NODE, &node))
		log_warning("the project has no node id from 1 to %d; using %d", MAX_NODE, node);

	json_t *can = json_pack("{ss si si}", options->slcan ? "slcan" : "interface",
				options->slcan ? options->slcan : interface, "bitrate",
				read_bitrate(device), "node", node);

	if (field_int(device, "HostNodeId", 1, MAX_NODE, &number) && number != node)
		json_object_set_new(can, "host_node", json_integer(number));
	else
		log_warning("the project has no usable host node id; the daemon will choose one");
	if (field_int(start_screen(project), "DelayTime", 0, MAX_START_SCREEN_MS, &number))
		json_object_set_new(can, "start_screen_ms", json_integer(number));
	return can;
}

static bool check_options(const struct wgb_options *options, struct error *error)
{
	const char *const texts[] = { options->name, options->interface, options->slcan };

	for (size_t i = 0; i < ARRAY_SIZE(texts); i++) {
		if (texts[i] && !utf8_is_valid(texts[i]))
			return error_set(error, ERROR_FAILED, "\"%s\" is not UTF-8", texts[i]);
	}
	return true;
}

json_t *wgb_import_text(const char *text, size_t size, const struct wgb_options *options,
			struct error *error)
{
	json_auto_t *project = check_options(options, error) ? wgb_parse(text, size, error) : NULL;
	json_auto_t *display = json_object();
	const struct panel_model *model = project ? add_model(display, project, error) : NULL;

	if (!model)
		return NULL;
	json_object_set_new(display, "can", import_link(project, options));
	if (!wgb_add_pages(display, project, model, options->live, error))
		return NULL;
	wgb_add_styles(display, project, model);

	json_auto_t *reserved = json_pack("{si}", "bridge", 1);
	json_auto_t *name =
		name_claim(reserved, name_from(field_text(project, "projectName")), "display");

	return json_pack("{s{sO}}", "displays",
			 options->name ? options->name : json_string_value(name), display);
}

static bool unpack_file(const void *bytes, size_t size, struct buffer *text, struct error *error)
{
	AUTO_BUFFER packed = { 0 };

	if (!wgb_is_archive(bytes, size))
		return wgb_unpack(bytes, size, text, error);
	if (!wgb_extract(bytes, size, &packed, error))
		return false;
	return wgb_unpack(buffer_text(&packed), packed.length, text, error) ||
	       error_prefix(error, ARCHIVED_PROJECT);
}

json_t *wgb_import(const void *bytes, size_t size, const struct wgb_options *options,
		   struct error *error)
{
	AUTO_BUFFER text = { 0 };

	if (!unpack_file(bytes, size, &text, error))
		return NULL;
	return wgb_import_text(buffer_text(&text), text.length, options, error);
}
