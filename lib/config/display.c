#include "config/display.h"

#include <stdio.h>
#include <string.h>

#include "config/look.h"
#include "config/notification.h"
#include "config/pages.h"
#include "config/registry.h"
#include "config/rules.h"
#include "config/styles.h"
#include "config/unknown_model.h"
#include "util/words.h"

#define MAX_MODELS 32
#define DEFAULT_TURN_SECONDS 5
#define MAX_IDLE_SECONDS (7 * 24 * 3600)

/* NULL if it is missing or wrong. */
static const struct panel_model *read_model(const struct reader *reader)
{
	const struct panel_model *model = panel_model_find(reader_string(reader, "model", ""));
	const char *names[MAX_MODELS + 1] = { NULL };

	if (model)
		return model;
	reader_require(reader, "model");
	for (size_t i = 0; i < MAX_MODELS && panel_model_at(i); i++)
		names[i] = panel_model_at(i)->name;

	int choice = reader_choice(reader, "model", names, -1);

	return choice < 0 ? NULL : panel_model_at((size_t)choice);
}

static void read_idle(const struct reader *display, struct idle_config *idle)
{
	struct reader reader = reader_child(display, "idle");

	reader_allow(&reader,
		     KEYS("dim_after", "dim_level", "home_after", "off_after", "turn_after"), NULL);
	idle->dim_after = reader_int(&reader, "dim_after", 0, MAX_IDLE_SECONDS, 0);
	idle->dim_level = reader_int(&reader, "dim_level", 1, 100, 20);
	idle->home_after = reader_int(&reader, "home_after", 0, MAX_IDLE_SECONDS, 0);
	idle->off_after = reader_int(&reader, "off_after", 0, MAX_IDLE_SECONDS, 0);
	idle->turn_after = reader_int(&reader, "turn_after", 0, MAX_IDLE_SECONDS, -1);
	if (reader_keys_ok(&reader, KEYS("off_after")) && idle->off_after &&
	    idle->dim_after >= idle->off_after)
		reader_fail(&reader, "dim_after", "must be less than \"off_after\"");
}

static void read_name(const struct reader *displays, const char *name,
		      struct display_config *config)
{
	if (strcmp(name, "bridge") == 0)
		reader_fail(displays, name, "this name is reserved for the daemon's own topics");
	reader_check_name(displays, NULL, name);
	snprintf(config->name, sizeof(config->name), "%s", name);
}

static void allow_keys(const struct reader *reader, const struct driver *driver)
{
	static const char *const common[] = { "model",		 "label",     "width",
					      "height",		 "slots",     "backlight",
					      "pages",		 "idle",      "notify",
					      "trusted_layouts", "discovery", "decimal",
					      "touchscreen",	 RULE_LISTS };
	const char *keys[ARRAY_SIZE(common) + MAX_TRANSPORTS + 1] = { NULL };

	memcpy(keys, common, sizeof(common));
	for (size_t i = 0; driver->transports[i]; i++)
		keys[ARRAY_SIZE(common) + i] = driver->transports[i]->key;
	reader_allow(reader, keys, driver->display_keys);
}

static void read_common_keys(const struct reader *reader, struct display_config *config)
{
	const struct panel_model *model = config->model;

	config->label = reader_string(reader, "label", NULL);
	config->width = reader_int(reader, "width", 1, 4096, model->width);
	config->height = reader_int(reader, "height", 1, 4096, model->height);
	config->slots = reader_int(reader, "slots", 1, MAX_SLOTS, model->slots);
	if (!reader_keys_ok(reader, KEYS("slots")))
		config->slots = MAX_SLOTS;
	config->backlight = reader_int(reader, "backlight", 0, 100, 100);
	config->decimal_comma = reader_choice(reader, "decimal", KEYS(".", ","), 0) == 1;
	config->trusted_layouts = reader_bool(reader, "trusted_layouts", false);
	config->discovery = reader_bool(reader, "discovery", true);
	config->has_touch = reader_bool(reader, "touchscreen", model->has_touch);
	if (config->has_touch && !model->has_touch)
		reader_fail(reader, "touchscreen", "%s %s has none", article(model->name),
			    model->name);
	config->has_buzzer = model->has_buzzer;
	config->notification = model->notification;
	read_idle(reader, &config->idle);
}

static void choose_model(const struct reader *reader, const struct unknown_model *unknown,
			 struct display_config *config)
{
	/* It may be there, but misspelt. */
	if (!reader_has(reader, "model"))
		allow_keys(reader, &unknown->driver);

	const struct panel_model *model = read_model(reader);

	config->model = model ? model : &unknown->model;
	config->driver = model ? config->registry->drivers[model->driver] : &unknown->driver;
	config->settings = xcalloc(1, config->driver->settings_size);
	allow_keys(reader, config->driver);
}

/* Returns false if `read` met an error. */
static bool read_part(const struct reader *reader, struct display_config *config,
		      void (*read)(const struct reader *display, struct display_config *config))
{
	size_t errors = reader_error_count(reader);

	read(reader, config);
	return reader_error_count(reader) == errors;
}

struct display_config *display_config_read(const struct registry *registry,
					   const struct reader *displays, const char *name)
{
	struct display_config *config = xcalloc(1, sizeof(*config));
	struct reader reader = reader_child(displays, name);
	struct unknown_model unknown;

	unknown_model_init(&unknown, registry);
	config->json = json_incref(reader.object);
	config->registry = registry;
	read_name(displays, name, config);
	choose_model(&reader, &unknown, config);
	read_common_keys(&reader, config);

	bool has_model = !model_is_unknown(config->model);
	bool has_styles = read_part(&reader, config, styles_read);
	bool has_driver_keys = read_part(&reader, config, config->driver->read_display);

	if (has_model)
		notification_layout_read(&reader, config);
	config->looks_in_doubt = !has_model || !has_styles || !has_driver_keys ||
				 !reader_keys_ok(&reader, KEYS("width", "height"));
	config->layout = pages_read(&reader, config, true);
	if (has_model && has_driver_keys)
		return config;
	display_config_free(config);
	return NULL;
}

struct canvas display_config_canvas(const struct display_config *config)
{
	return (struct canvas){ config->width, config->height,
				config->model->styles ? &config->styles : NULL };
}

struct surface display_config_surface(const struct display_config *config, int slots)
{
	struct item text = { .type = item_type_get(ITEM_TEXT) };

	look_set_default(config, &text);
	return (struct surface){ config->model,	 display_config_canvas(config),
				 &config->theme, text.look,
				 slots,		 config->has_touch };
}

int display_turn_after(const struct display_config *config, const struct layout *layout)
{
	const struct page *home = layout_home_page(layout);

	if (!home || layout_next_open_page(layout, home, 1) == home)
		return 0;
	if (config->idle.turn_after >= 0)
		return config->idle.turn_after;
	return layout->expanded && !config->has_touch ? DEFAULT_TURN_SECONDS : 0;
}

bool display_can_turn(const struct display_config *config, const struct layout *layout)
{
	return !config->model->has_project || layout_has_like_pages(layout);
}

bool display_config_equal(const struct display_config *a, const struct display_config *b)
{
	return json_equal(a->json, b->json) &&
	       (!a->transport->same_link || a->transport->same_link(a, b));
}

void display_config_free(struct display_config *config)
{
	if (!config)
		return;
	layout_free(config->layout);
	styles_free(config);
	free(config->settings);
	free(config->transport_settings);
	json_decref(config->json);
	free(config);
}
