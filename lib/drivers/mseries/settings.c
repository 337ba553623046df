#include "drivers/mseries/settings.h"

#include "config/look.h"
#include "drivers/mseries/mseries.h"
#include "drivers/mseries/appearance.h"

/* A line is short enough for capitals, since the module cannot wrap one. */
static void fit_notification_to_font(struct display_config *config)
{
	struct notification_layout *notification = &config->notification;
	const struct appearance *appearance = &mseries_settings(config)->appearance;

	notification->line_height = appearance_line_height(appearance);
	notification->lines =
		MAX((config->height - notification->y) / notification->line_height, 1);
	notification->line_length =
		MAX((config->width - 2 * notification->x) * 5 / (appearance->font_size * 3), 1);
}

static void read_display(const struct reader *reader, struct display_config *config)
{
	static const struct appearance dark = { 0x1E88E5, 0xFFFFFF, 0x000000, 0, 36 };
	struct mseries_settings *settings = config->settings;

	if (reader_has(reader, "spi"))
		reader_fail(reader, "spi",
			    "is not supported, because this module's clock mode is not published; "
			    "use \"uart\"");
	else
		transport_read(reader, config);
	settings->appearance = appearance_read(reader, &dark);
	settings->fill_with_lines =
		reader_choice(reader, "fill", KEYS("rectangle", "lines"), 0) == 1;
	settings->refresh = reader_int(reader, "refresh", 0, MAX_REFRESH_SECONDS, 0);
	fit_notification_to_font(config);
}

static void allow_only(const struct reader *reader, const char *key, bool allowed, const char *kind)
{
	if (!allowed && reader_has(reader, key))
		reader_fail(reader, key, "is only for %s", kind);
}

/* The WF57M cannot clip a text. */
static void check_text_fits(const struct reader *reader, const struct item *item)
{
	const struct item_look *look = &item->look;
	bool has_text = item_type_is_written(item->type) ||
			(look->show_label && item->type->id != ITEM_PICTURE);
	int needed = appearance_line_height(&look->appearance);

	if (has_text && !look->hidden && look->height < needed)
		reader_fail(reader, "height", "must be at least %d, the height of its text",
			    needed);
}

static void read_look(const struct reader *reader, const struct display_config *config,
		      struct item *item)
{
	struct item_look *look = &item->look;
	enum item_type_id id = item->type->id;

	look->appearance = appearance_read(reader, &mseries_settings(config)->appearance);
	if (item_type_is_written(item->type) && !reader_has(reader, "color"))
		look->appearance.color = look->appearance.text_color;
	allow_only(reader, "switch", id == ITEM_BUTTON || id == ITEM_TOGGLE,
		   "a button or a toggle");
	allow_only(reader, "frequency", id == ITEM_PWM, "a pwm item");
	look->switch_number = reader_int(reader, "switch", 1, 4, 0);
	look->frequency = reader_int(reader, "frequency", 0, 100, 50);
	look->hidden |= id == ITEM_PWM || (look->switch_number && !reader_has(reader, "x") &&
					   !reader_has(reader, "y"));
	if (id == ITEM_PICTURE) {
		/* The module does not say how large a picture is. */
		reader_require(reader, "width");
		reader_require(reader, "height");
	}

	int height = appearance_line_height(&look->appearance) + (id == ITEM_BUTTON ? 6 : 0);

	look_read_box(reader, (struct box_defaults){ height, MAX_SIDE, true }, item);
	if (!config->looks_in_doubt &&
	    reader_keys_ok(reader, KEYS("font_size", "show_label", "switch")))
		check_text_fits(reader, item);
}

const struct driver mseries_driver = {
	.transports = { &uart_transport },
	.display_keys = KEYS("spi", "fill", "refresh", APPEARANCE_KEYS),
	.item_keys = KEYS(BOX_KEYS, APPEARANCE_KEYS, "switch", "frequency"),
	.settings_size = sizeof(struct mseries_settings),
	.read_display = read_display,
	.read_look = read_look,
	.serial = &mseries_protocol,
};
