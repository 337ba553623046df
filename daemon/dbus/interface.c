/* io.smartdisplay1.Display. Each method translates, and leaves checking to the command layer. */
#include <string.h>

#include "daemon/dbus/gallery_lease.h"
#include "daemon/dbus/pending_calls.h"
#include "daemon/dbus/signals.h"
#include "daemon/dbus/values.h"
#include "host/dbus/names.h"
#include "host/dbus/variant.h"
#include "layout/pins.h"
#include "screen/alarms.h"
#include "screen/command.h"
#include "screen/gallery.h"
#include "util/words.h"

static struct screen *screen_of(const struct display_object *object)
{
	return object->display->screen;
}

static int refuse(sd_bus_message *call, const struct error *error)
{
	AUTO_FREE char *name = xasprintf(BUS_ERROR_PREFIX "%s", error_code_name(error->code));

	sd_bus_reply_method_errorf(call, name, "%s", error->text);
	return 1;
}

/* Signals go first, so that a client's cached properties are right when its call returns. */
static int confirm(sd_bus_message *call, const struct display_object *object)
{
	signals_flush(object->signals);
	sd_bus_reply_method_return(call, "");
	return 1;
}

static bool read_input(sd_bus_message *call, json_t **input, struct error *error)
{
	if (variant_read_scalar(call, input) <= 0)
		return error_set(error, ERROR_INVALID_VALUE,
				 "a value must be a number, a boolean or a string");
	if (json_string_length(*input) > MAX_PAYLOAD_BYTES)
		return error_set(error, ERROR_INVALID_VALUE, "longer than the limit of %zu bytes",
				 MAX_PAYLOAD_BYTES);
	return true;
}

/* For the methods whose one argument is the command's input. */
static int run_command(sd_bus_message *call, const struct display_object *object,
		       screen_command_fn *command)
{
	json_auto_t *input = NULL;
	struct error error;

	if (!read_input(call, &input, &error) || !command(screen_of(object), input, &error))
		return refuse(call, &error);
	return confirm(call, object);
}

static int set_page(sd_bus_message *call, void *object, sd_bus_error *unused UNUSED)
{
	return run_command(call, object, screen_set_page);
}

static int set_backlight(sd_bus_message *call, void *object, sd_bus_error *unused UNUSED)
{
	return run_command(call, object, screen_set_backlight);
}

static int set_background(sd_bus_message *call, void *object, sd_bus_error *unused UNUSED)
{
	return run_command(call, object, screen_set_background);
}

static int dismiss(sd_bus_message *call, void *object, sd_bus_error *unused UNUSED)
{
	return run_command(call, object, screen_dismiss);
}

static int acknowledge_alarm(sd_bus_message *call, void *object, sd_bus_error *unused UNUSED)
{
	return run_command(call, object, screen_acknowledge);
}

static int beep(sd_bus_message *call, void *object, sd_bus_error *unused UNUSED)
{
	return run_command(call, object, screen_beep);
}

static const struct item *read_item(sd_bus_message *call, const struct screen *screen,
				    struct error *error)
{
	const char *name = "";

	sd_bus_message_read(call, "s", &name);
	return screen_find_item(screen, name, error);
}

static int set_value(sd_bus_message *call, void *object, sd_bus_error *unused UNUSED)
{
	json_auto_t *input = NULL;
	struct error error;
	const struct item *item = read_item(call, screen_of(object), &error);

	if (!item || !read_input(call, &input, &error) ||
	    !screen_set_value(screen_of(object), item->name, input, &error))
		return refuse(call, &error);
	return confirm(call, object);
}

/* Stops at the first unknown name, so that `values` cannot outgrow the layout. */
static bool read_values(sd_bus_message *call, const struct screen *screen, json_t *values,
			struct error *error)
{
	sd_bus_message_enter_container(call, SD_BUS_TYPE_ARRAY, "{sv}");
	while (sd_bus_message_enter_container(call, SD_BUS_TYPE_DICT_ENTRY, "sv") > 0) {
		const struct item *item = read_item(call, screen, error);
		json_auto_t *input = NULL;

		if (!item)
			return false;
		if (!read_input(call, &input, error))
			return error_prefix(error, "%s", item->name);
		json_object_set(values, item->name, input);
		sd_bus_message_exit_container(call);
	}
	return true;
}

static int set_values(sd_bus_message *call, void *object, sd_bus_error *unused UNUSED)
{
	json_auto_t *values = json_object();
	struct error error;

	if (!read_values(call, screen_of(object), values, &error) ||
	    !screen_set_values(screen_of(object), values, &error))
		return refuse(call, &error);
	return confirm(call, object);
}

static int notify(sd_bus_message *call, void *object, sd_bus_error *unused UNUSED)
{
	json_auto_t *text = NULL;
	json_auto_t *seconds = NULL;
	json_auto_t *beeps = NULL;
	json_auto_t *id = NULL;
	struct error error;

	if (!read_input(call, &text, &error) || !read_input(call, &seconds, &error))
		return refuse(call, &error);
	/* Notify has neither of these, and NotifyWithBeep only the first. */
	variant_read_scalar(call, &beeps);
	variant_read_scalar(call, &id);

	/* As an object, so that text which looks like JSON stays text. */
	json_auto_t *notice = json_pack("{sO sO sO* sO*}", "text", text, "seconds", seconds, "beep",
					beeps, "id", id);

	if (!screen_notify(screen_of(object), notice, &error))
		return refuse(call, &error);
	return confirm(call, object);
}

static int replay(sd_bus_message *call, void *object, sd_bus_error *unused UNUSED)
{
	screen_replay(screen_of(object));
	return confirm(call, object);
}

static int set_layout(sd_bus_message *call, void *context, sd_bus_error *unused UNUSED)
{
	const struct display_object *object = context;
	json_auto_t *input = NULL;
	struct error error;

	if (!read_input(call, &input, &error)) {
		error.code = ERROR_INVALID_LAYOUT;
		return refuse(call, &error);
	}
	if (!pending_calls_has_space(object->pending_calls, &error) ||
	    !screen_set_layout(screen_of(object), input, &error))
		return refuse(call, &error);
	pending_calls_add(object->pending_calls, call, WAIT_FOR_DISK);
	return 1;
}

static int reset_layout(sd_bus_message *call, void *context, sd_bus_error *unused UNUSED)
{
	const struct display_object *object = context;
	struct error error;

	if (!pending_calls_has_space(object->pending_calls, &error))
		return refuse(call, &error);
	screen_reset_layout(screen_of(object));
	pending_calls_add(object->pending_calls, call, WAIT_FOR_DISK);
	return 1;
}

static int synchronise(sd_bus_message *call, void *context, sd_bus_error *unused UNUSED)
{
	const struct display_object *object = context;
	struct error error;

	if (!pending_calls_has_space(object->pending_calls, &error))
		return refuse(call, &error);
	pending_calls_add(object->pending_calls, call, WAIT_FOR_DISK_AND_PANEL);
	return 1;
}

typedef int append_fn(sd_bus_message *message, json_t *json);

/* Takes over the reference to `json`. What a client has read must survive kill -9. */
static int answer(sd_bus_message *call, const struct display_object *object, append_fn *append,
		  json_t *json)
{
	AUTO_MESSAGE *reply = NULL;
	int r = sd_bus_message_new_method_return(call, &reply);

	store_flush(object->store);
	if (r >= 0)
		r = append(reply, json);
	json_decref(json);
	if (r >= 0)
		r = sd_bus_send(NULL, reply, NULL);
	return r < 0 ? r : 1;
}

static int get_value(sd_bus_message *call, void *object, sd_bus_error *unused UNUSED)
{
	struct error error;
	const struct item *item = read_item(call, screen_of(object), &error);

	if (!item)
		return refuse(call, &error);
	if (item->type->holds == HOLDS_NOTHING) {
		error_set(&error, ERROR_NOT_SUPPORTED, "%s is %s %s, which has no value",
			  item->name, article(item->type->name), item->type->name);
		return refuse(call, &error);
	}
	return answer(call, object, variant_append,
		      bus_value(screen_value(screen_of(object), item)));
}

static int get_values(sd_bus_message *call, void *object, sd_bus_error *unused UNUSED)
{
	return answer(call, object, variant_append_all, bus_all_values(screen_of(object)));
}

static int get_statistics(sd_bus_message *call, void *object, sd_bus_error *unused UNUSED)
{
	return answer(call, object, variant_append_all, bus_statistics(object));
}

static int append_objects(sd_bus_message *message, json_t *objects)
{
	int r = sd_bus_message_open_container(message, SD_BUS_TYPE_ARRAY, "a{sv}");

	for (size_t i = 0; r >= 0 && i < json_array_size(objects); i++)
		r = variant_append_all(message, json_array_get(objects, i));
	return r < 0 ? r : sd_bus_message_close_container(message);
}

static int get_items(sd_bus_message *call, void *object, sd_bus_error *unused UNUSED)
{
	return answer(call, object, append_objects, bus_items(screen_layout(screen_of(object))));
}

static int get_reading(sd_bus_message *call, void *object, sd_bus_error *unused UNUSED)
{
	struct error error;
	const struct item *item = read_item(call, screen_of(object), &error);

	if (!item)
		return refuse(call, &error);
	if (!item_has_reading(item)) {
		error_set(&error, ERROR_NOT_SUPPORTED,
			  "%s has no reading, since it has neither \"source\" nor \"stale_after\"",
			  item->name);
		return refuse(call, &error);
	}
	return answer(call, object, variant_append_all, bus_reading(screen_of(object), item));
}

static int get_readings(sd_bus_message *call, void *object, sd_bus_error *unused UNUSED)
{
	return answer(call, object, append_objects, bus_all_readings(screen_of(object)));
}

static int get_alarms(sd_bus_message *call, void *object, sd_bus_error *unused UNUSED)
{
	return answer(call, object, append_objects, bus_alarms(screen_of(object)));
}

static int start_gallery(sd_bus_message *call, void *context, sd_bus_error *unused UNUSED)
{
	struct display_object *object = context;
	struct screen *screen = screen_of(object);
	struct gallery_request request = { .type = "" };
	struct error error;

	sd_bus_message_read(call, "siii", &request.type, &request.first, &request.last,
			    &request.background);
	if (!gallery_lease_is_free(object, call, &error) ||
	    !screen_start_gallery(screen, &request, &error))
		return refuse(call, &error);
	gallery_lease_grant(object, call);
	return answer(call, object, append_objects,
		      gallery_plan_describe(screen_config(screen), screen_gallery(screen)));
}

static int show_gallery_page(sd_bus_message *call, void *context, sd_bus_error *unused UNUSED)
{
	struct display_object *object = context;
	struct error error;
	uint32_t page = 0;

	sd_bus_message_read(call, "u", &page);
	if (!pending_calls_has_space(object->pending_calls, &error) ||
	    !gallery_lease_is_held(object, call, &error) ||
	    !screen_turn_gallery(screen_of(object), page, &error))
		return refuse(call, &error);
	pending_calls_add(object->pending_calls, call, WAIT_FOR_PANEL);
	return 1;
}

static int end_gallery(sd_bus_message *call, void *context, sd_bus_error *unused UNUSED)
{
	struct display_object *object = context;
	struct error error;

	if (!pending_calls_has_space(object->pending_calls, &error) ||
	    !gallery_lease_is_free(object, call, &error))
		return refuse(call, &error);
	gallery_lease_end(object, "its client has ended it");
	pending_calls_add(object->pending_calls, call, WAIT_FOR_PANEL);
	return 1;
}

static int append_json_text(sd_bus_message *message, json_t *json)
{
	/* Escaped, because a layout can hold characters that D-Bus refuses. */
	AUTO_FREE char *text = json_dumps(json, JSON_PLAIN | JSON_ENSURE_ASCII);

	return sd_bus_message_append(message, "s", text);
}

static int get_layout(sd_bus_message *call, void *object, sd_bus_error *unused UNUSED)
{
	return answer(call, object, append_json_text,
		      pins_hide(screen_layout(screen_of(object))->json));
}

static int get_expanded_layout(sd_bus_message *call, void *object, sd_bus_error *unused UNUSED)
{
	return answer(call, object, append_json_text,
		      bus_expanded_layout(screen_layout(screen_of(object))));
}

static int append_page_names(sd_bus_message *reply, const struct layout *layout)
{
	int r = sd_bus_message_open_container(reply, SD_BUS_TYPE_ARRAY, "s");

	for (size_t i = 0; r >= 0 && i < layout->page_count; i++)
		r = sd_bus_message_append(reply, "s", layout->pages[i].name);
	return r < 0 ? r : sd_bus_message_close_container(reply);
}

static int get_property(sd_bus *bus UNUSED, const char *path UNUSED, const char *interface UNUSED,
			const char *name, sd_bus_message *reply, void *context,
			sd_bus_error *unused UNUSED)
{
	const struct display_object *object = context;
	const struct display_config *config = object->display->config;
	const struct screen *screen = screen_of(object);
	const struct page *page = screen_page(screen);

	store_flush(object->store);
	if (strcmp(name, "Name") == 0)
		return sd_bus_message_append(reply, "s", config->name);
	if (strcmp(name, "Model") == 0)
		return sd_bus_message_append(reply, "s", config->model->name);
	if (strcmp(name, "Online") == 0)
		return sd_bus_message_append(reply, "b", screen_is_online(screen));
	if (strcmp(name, "Width") == 0)
		return sd_bus_message_append(reply, "u", config->width);
	if (strcmp(name, "Height") == 0)
		return sd_bus_message_append(reply, "u", config->height);
	if (strcmp(name, "Pages") == 0)
		return append_page_names(reply, screen_layout(screen));
	if (strcmp(name, "Page") == 0)
		return sd_bus_message_append(reply, "s", page ? page->name : "");
	if (strcmp(name, "Backlight") == 0)
		return sd_bus_message_append(reply, "u", screen_backlight(screen));
	return sd_bus_message_append(reply, "i", screen_background(screen));
}

/*
 * The bus's policy says who may call what. Without UNPRIVILEGED, sd-bus would refuse the group's
 * members, and would block on the bus to learn who is calling.
 */
#define METHOD(name, in, in_names, out, out_names, handler)                   \
	SD_BUS_METHOD_WITH_NAMES(name, in, in_names, out, out_names, handler, \
				 SD_BUS_VTABLE_UNPRIVILEGED)
#define COMMAND(name, in, in_names, handler) METHOD(name, in, in_names, "", "", handler)
#define QUERY(name, out, out_name, handler) METHOD(name, "", "", out, ARG(out_name), handler)
#define ARG(name) SD_BUS_PARAM(name)
#define CONSTANT(name, type) \
	SD_BUS_PROPERTY(name, type, get_property, 0, SD_BUS_VTABLE_PROPERTY_CONST)
#define CHANGING(name, type) \
	SD_BUS_PROPERTY(name, type, get_property, 0, SD_BUS_VTABLE_PROPERTY_EMITS_CHANGE)

const sd_bus_vtable display_vtable[] = {
	SD_BUS_VTABLE_START(0),
	CONSTANT("Name", "s"),
	CONSTANT("Model", "s"),
	CONSTANT("Width", "u"),
	CONSTANT("Height", "u"),
	CHANGING("Online", "b"),
	CHANGING("Pages", "as"),
	CHANGING("Page", "s"),
	CHANGING("Backlight", "u"),
	CHANGING("Background", "i"),
	METHOD("GetValue", "s", ARG(item), "v", ARG(value), get_value),
	QUERY("GetValues", "a{sv}", values, get_values),
	METHOD("GetReading", "s", ARG(item), "a{sv}", ARG(reading), get_reading),
	QUERY("GetReadings", "aa{sv}", readings, get_readings),
	QUERY("GetItems", "aa{sv}", items, get_items),
	QUERY("GetAlarms", "aa{sv}", alarms, get_alarms),
	QUERY("GetLayout", "s", layout, get_layout),
	QUERY("GetExpandedLayout", "s", layout, get_expanded_layout),
	QUERY("GetStatistics", "a{sv}", statistics, get_statistics),
	COMMAND("SetValue", "sv", ARG(item) ARG(value), set_value),
	COMMAND("SetValues", "a{sv}", ARG(values), set_values),
	COMMAND("SetPage", "s", ARG(page), set_page),
	COMMAND("SetBacklight", "u", ARG(level), set_backlight),
	COMMAND("SwitchBacklight", "b", ARG(on), set_backlight),
	COMMAND("SetBackground", "u", ARG(background), set_background),
	COMMAND("Beep", "u", ARG(count), beep),
	COMMAND("Notify", "su", ARG(text) ARG(seconds), notify),
	COMMAND("NotifyWithBeep", "suu", ARG(text) ARG(seconds) ARG(count), notify),
	COMMAND("NotifyWithId", "suus", ARG(text) ARG(seconds) ARG(count) ARG(id), notify),
	COMMAND("Dismiss", "s", ARG(id), dismiss),
	COMMAND("AcknowledgeAlarm", "s", ARG(alarm), acknowledge_alarm),
	COMMAND("SetLayout", "s", ARG(layout), set_layout),
	COMMAND("ResetLayout", "", "", reset_layout),
	COMMAND("Replay", "", "", replay),
	COMMAND("Sync", "", "", synchronise),
	METHOD("StartGallery", "siii", ARG(type) ARG(first) ARG(last) ARG(background), "aa{sv}",
	       ARG(samples), start_gallery),
	COMMAND("ShowGalleryPage", "u", ARG(page), show_gallery_page),
	COMMAND("EndGallery", "", "", end_gallery),
	SD_BUS_SIGNAL_WITH_NAMES("Touch", "ssv", ARG(item) ARG(event) ARG(value), 0),
	SD_BUS_SIGNAL_WITH_NAMES("Tap", "s", ARG(item), 0),
	SD_BUS_SIGNAL_WITH_NAMES("ValueChanged", "sv", ARG(item) ARG(value), 0),
	SD_BUS_SIGNAL_WITH_NAMES("ReadingChanged", "sa{sv}", ARG(item) ARG(reading), 0),
	SD_BUS_SIGNAL_WITH_NAMES("AlarmChanged", "ss", ARG(alarm) ARG(state), 0),
	SD_BUS_SIGNAL("LayoutChanged", "", 0),
	SD_BUS_SIGNAL_WITH_NAMES("GalleryEnded", "s", ARG(reason), 0),
	SD_BUS_VTABLE_END,
};
