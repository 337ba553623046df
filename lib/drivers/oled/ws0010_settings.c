/* The settings of a WEH001602H. */
#include "config/look.h"
#include "drivers/oled/chip.h"

static const char *const pin_keys[] = { "rs", "e", "db4", "db5", "db6", "db7", NULL };

static void read_gpio(const struct reader *display, struct display_config *config)
{
	struct wiring *wiring = wiring_start(config, BUS_GPIO);
	struct reader link = reader_child(display, "gpio");

	reader_allow(&link, pin_keys, KEYS("device"));
	wiring->device = reader_device(&link, "device", AUTO_CHIP);
	wiring->gpiochip = wiring->device;
	for (int i = 0; i < WS0010_PIN_COUNT; i++)
		wiring->pins[i] = wiring_read_line(&link, pin_keys[i]);
	wiring_check_pins(&link, wiring->pins);
}

/* Through a PCF8574, whose eight bits are the pins. */
static void read_i2c(const struct reader *display, struct display_config *config)
{
	static const int usual_backpack[] = { 0, 2, 4, 5, 6, 7 };
	struct wiring *wiring = wiring_start(config, BUS_I2C);
	struct reader link = reader_child(display, "i2c");

	reader_allow(&link, pin_keys, KEYS("device", "address"));
	wiring->device = reader_device(&link, "device", NULL);
	wiring->address = reader_int(&link, "address", 0x08, 0x77, 0x27);
	for (int i = 0; i < WS0010_PIN_COUNT; i++)
		wiring->pins[i] = reader_int(&link, pin_keys[i], 0, 7, usual_backpack[i]);
	if (reader_keys_ok(&link, pin_keys))
		wiring_check_pins(&link, wiring->pins);
}

static const struct transport gpio_transport = {
	.key = "gpio",
	.settings_size = sizeof(struct wiring),
	.read = read_gpio,
};

static const struct transport i2c_transport = {
	.key = "i2c",
	.settings_size = sizeof(struct wiring),
	.read = read_i2c,
};

static void read_display(const struct reader *reader, struct display_config *config)
{
	transport_read(reader, config);
	oled_settings_read(reader, config->settings);
	if (config->width > 40 || config->height > 2)
		reader_fail(reader, NULL, "a %s is measured in characters, at most 40 by 2",
			    config->model->name);
	config->notification.line_length = config->width;
	config->notification.lines = config->height;
}

static void read_look(const struct reader *reader, const struct display_config *config UNUSED,
		      struct item *item)
{
	item->look.character_width = 1;
	look_read_box(reader, (struct box_defaults){ .height = 1, .max_height = 1 }, item);
}

const struct driver ws0010_driver = {
	.transports = { &gpio_transport, &i2c_transport },
	.display_keys = KEYS(OLED_KEYS),
	.item_keys = KEYS(BOX_KEYS, "scroll"),
	.settings_size = sizeof(struct oled_settings),
	.read_display = read_display,
	.read_look = read_look,
	.chip = &ws0010_chip,
};
