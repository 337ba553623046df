/* The configuration file, checked. Strings point into each part's own `json`. */
#pragma once

#include "layout/cards/surface.h"
#include "layout/geometry.h"
#include "layout/layout.h"
#include "layout/model.h"
#include "util/error.h"

struct registry;

struct mqtt_config {
	json_t *json; /* equal JSON means equal settings; NULL if all are defaults */
	bool enabled;
	const char *host;
	int port;
	const char *base_topic;
	const char *id;	      /* NULL stands for the host name */
	const char *username; /* this and the five strings below may be NULL */
	const char *password;
	const char *password_file;
	const char *ca_file;
	const char *cert_file;
	const char *key_file;
	bool tls;
	const char *discovery_prefix; /* NULL turns discovery off */
};

enum dbus_choice {
	DBUS_SYSTEM,
	DBUS_SESSION,
	DBUS_OFF,
};

/* Seconds without a touch; 0 for never. */
struct idle_config {
	int dim_after;
	int dim_level;
	int home_after;
	int off_after;
	int turn_after; /* -1 if it is not given */
};

struct display_config {
	json_t *json;
	char name[MAX_NAME_LENGTH + 1];
	const char *label; /* or NULL */
	const struct panel_model *model;
	const struct registry *registry; /* for the layouts that are sent later */
	const struct driver *driver;
	void *settings; /* the driver's own */
	const struct transport *transport;
	void *transport_settings;
	int width;
	int height;
	int slots;
	bool has_touch;
	bool has_buzzer;
	int backlight;
	bool decimal_comma;
	bool trusted_layouts;
	bool discovery;
	struct idle_config idle;
	struct style_table styles; /* this and the theme only if the model has styles */
	struct theme theme;
	struct notification_layout notification;
	struct layout *layout; /* never NULL, but may have no pages */
	/* Only while it is read: its size, its styles or one of the driver's keys had an error. */
	bool looks_in_doubt;
};

struct config {
	struct mqtt_config mqtt;
	enum dbus_choice dbus;
	struct display_config **displays; /* set an entry to NULL to take it over */
	size_t display_count;
};

/*
 * Reads a file's bytes. Warnings are logged. Returns NULL if there are errors, and puts them in
 * `errors`, which must be empty, in the order of their lines.
 */
struct config *config_parse_all(const struct registry *registry, const void *bytes, size_t size,
				struct error_list *errors);
/* The same, with only the first error. */
struct config *config_parse(const struct registry *registry, const void *bytes, size_t size,
			    struct error *error);
/* For a configuration that a program has made, whose messages have no lines to give. */
struct config *config_from_json(const struct registry *registry, json_t *json, struct error *error);
void config_free(struct config *config);

/* For layout/geometry.h. It points into `config`. */
struct canvas display_config_canvas(const struct display_config *config);
/* Likewise, for what the daemon lays out in so many slots. */
struct surface display_config_surface(const struct display_config *config, int slots);
/* After how many seconds without a touch the page is to turn, or 0. */
int display_turn_after(const struct display_config *config, const struct layout *layout);
/* False if that would blank the screen, and might wear its flash. */
bool display_can_turn(const struct display_config *config, const struct layout *layout);
#define WHY_NO_TURN                                                                            \
	"will not turn by themselves, because they differ in more than texts and values, and " \
	"each turn would blank the screen"

bool display_config_equal(const struct display_config *a, const struct display_config *b);
void display_config_free(struct display_config *config);
