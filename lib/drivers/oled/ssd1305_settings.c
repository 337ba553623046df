/* The settings of a WEP012832A. */
#include "config/look.h"
#include "drivers/oled/chip.h"

static void read_i2c(const struct reader *display, struct display_config *config)
{
	struct wiring *wiring = wiring_start(config, BUS_I2C);
	struct reader link = reader_child(display, "i2c");

	reader_allow(&link, KEYS("device", "gpiochip", "reset", "address"), NULL);
	wiring->device = reader_device(&link, "device", NULL);
	wiring->pins[PIN_RESET] = reader_int(&link, "reset", 0, LAST_GPIO_LINE, NO_PIN);
	wiring->address = reader_int(&link, "address", 0x08, 0x77, 0x3C);
	if (wiring->pins[PIN_RESET] != NO_PIN)
		wiring->gpiochip = reader_device(&link, "gpiochip", AUTO_CHIP);
}

static void read_spi(const struct reader *display, struct display_config *config)
{
	struct wiring *wiring = wiring_start(config, BUS_SPI);
	struct reader link = reader_child(display, "spi");

	reader_allow(&link, KEYS("device", "gpiochip", "reset", "speed", "dc"), NULL);
	wiring->device = reader_device(&link, "device", NULL);
	wiring->pins[PIN_RESET] = reader_int(&link, "reset", 0, LAST_GPIO_LINE, NO_PIN);
	wiring->speed = reader_int(&link, "speed", 10000, 4000000, 4000000);
	wiring->pins[PIN_DC] = wiring_read_line(&link, "dc");
	wiring->gpiochip = reader_device(&link, "gpiochip", AUTO_CHIP);
	wiring_check_pins(&link, wiring->pins);
}

static const struct transport i2c_transport = {
	.key = "i2c",
	.settings_size = sizeof(struct wiring),
	.read = read_i2c,
};

static const struct transport spi_transport = {
	.key = "spi",
	.settings_size = sizeof(struct wiring),
	.read = read_spi,
};

/* Returns the degrees. */
static int read_rotation(const struct reader *reader, struct display_config *config)
{
	const struct panel_model *model = config->model;
	int rotate = reader_int(reader, "rotate", 0, 270, 0);

	if (rotate % 90 != 0)
		reader_fail(reader, "rotate", "must be 0, 90, 180 or 270");
	if (config->width != model->width || config->height != model->height)
		reader_fail(reader, NULL, "the size of a %s is fixed; use \"rotate\" to turn it",
			    model->name);
	if (rotate % 180 == 0)
		return rotate;
	config->width = model->height;
	config->height = model->width;
	config->notification.line_length =
		model->notification.line_length * config->width / model->width;
	config->notification.lines = model->notification.lines * 2;
	return rotate;
}

static void read_display(const struct reader *reader, struct display_config *config)
{
	struct oled_settings *settings = config->settings;

	transport_read(reader, config);
	oled_settings_read(reader, settings);
	settings->rotate = read_rotation(reader, config);
	settings->column_offset = reader_int(reader, "column_offset", 0, 4, 4);
	wiring_read_outputs(reader, config->transport_settings);
	config->has_buzzer = reader_has(reader, "buzzer");
}

static void read_look(const struct reader *reader, const struct display_config *config,
		      struct item *item)
{
	struct item_look *look = &item->look;

	look->size =
		reader_choice(reader, "size", KEYS("small", "medium", "large", "huge"), SIZE_SMALL);
	look->character_width = text_size_character_width(look->size);
	look->invert = reader_bool(reader, "invert", false);
	look->hidden |= item->type->id == ITEM_MOTOR;
	if (item->type->id == ITEM_MOTOR && oled_wiring(config)->motor.kind == OUTPUT_NONE &&
	    !config->looks_in_doubt)
		reader_fail(reader, "type", "needs the display's \"motor\" setting");

	int height = item->type->id == ITEM_GRAPH ? MAX(config->height - item->y, 1)
						  : text_size_height(look->size);

	look_read_box(reader, (struct box_defaults){ height, MAX_SIDE, false }, item);
}

const struct driver ssd1305_driver = {
	.transports = { &i2c_transport, &spi_transport },
	.display_keys = KEYS("rotate", "column_offset", "buzzer", "motor", OLED_KEYS),
	.item_keys = KEYS(BOX_KEYS, "size", "invert", "scroll"),
	.settings_size = sizeof(struct oled_settings),
	.read_display = read_display,
	.read_look = read_look,
	.chip = &ssd1305_chip,
};
