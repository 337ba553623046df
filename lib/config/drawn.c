#include "config/drawn.h"

#include <string.h>

#include "drivers/mseries/theme.h"

#define DEFAULT_GPIOCHIP "/dev/gpiochip0"
#define LAST_GPIO_LINE 1023
#define DAY 86400

const char *const *drawn_display_keys(const struct panel_model *model)
{
	static const char *const mseries[] = { "uart", "spi", "fill", "refresh", THEME_KEYS, NULL };
	static const char *const ssd1305[] = {
		"i2c",	   "spi",	   "rotate", "column_offset", "buzzer", "motor",
		"refresh", "screen_saver", NULL,
	};
	static const char *const ws0010[] = { "gpio", "i2c", "refresh", "screen_saver", NULL };

	if (model->driver == DRIVER_MSERIES)
		return mseries;
	return model->driver == DRIVER_SSD1305 ? ssd1305 : ws0010;
}

/* True if the object has `first`. It must have just one of the two. */
static bool has_first_of(const struct reader *reader, const char *first, const char *second)
{
	bool has_first = reader_has(reader, first);

	if (has_first == reader_has(reader, second))
		reader_fail(reader, NULL, "needs either \"%s\" or \"%s\"%s", first, second,
			    has_first ? ", not both" : "");
	return has_first;
}

static const char *read_path(const struct reader *reader, const char *key, const char *fallback)
{
	if (!fallback)
		reader_require(reader, key);

	const char *path = reader_string(reader, key, fallback);

	if (path && path[0] == '\0')
		reader_fail(reader, key, "must be the path of a device");
	return path;
}

static int read_line(const struct reader *reader, const char *key)
{
	reader_require(reader, key);
	return reader_int(reader, key, 0, LAST_GPIO_LINE, NO_PIN);
}

static void check_pins_differ(const struct reader *link, const int pins[WS0010_PIN_COUNT])
{
	for (int i = 0; i < WS0010_PIN_COUNT; i++) {
		for (int j = 0; j < i; j++) {
			if (pins[i] != NO_PIN && pins[i] == pins[j])
				reader_fail(link, NULL, "uses line %d twice", pins[i]);
		}
	}
}

static void read_oled_care(const struct reader *reader, struct wiring *wiring)
{
	struct reader saver = reader_child(reader, "screen_saver");

	reader_allow(&saver, KEYS("mode", "after"), NULL);
	wiring->saver = reader_choice(&saver, "mode", KEYS("shift", "blank", "off"), SAVER_SHIFT);
	wiring->saver_after = reader_int(&saver, "after", 1, DAY, 300);
	wiring->refresh = reader_int(reader, "refresh", 0, DAY, 10);
}

/* A line is short enough for capitals, since the module cannot wrap one. */
static void fit_notification_to_font(struct display_config *config)
{
	struct notification_layout *notification = &config->notification;
	const struct theme *theme = &config->wiring.theme;

	notification->line_height = theme_line_height(theme);
	notification->lines =
		MAX((config->height - notification->y) / notification->line_height, 1);
	notification->line_length =
		MAX((config->width - 2 * notification->x) * 5 / (theme->font_size * 3), 1);
}

static void read_mseries(const struct reader *reader, struct display_config *config)
{
	struct wiring *wiring = &config->wiring;
	static const struct theme dark = { 0x1E88E5, 0xFFFFFF, 0x000000, 0, 36 };
	struct reader uart = reader_child(reader, "uart");

	if (reader_has(reader, "spi"))
		reader_fail(reader, "spi",
			    "is not supported, because this module's clock mode is not published; "
			    "use \"uart\"");
	reader_require(reader, "uart");
	reader_allow(&uart, KEYS("device"), NULL);
	wiring->bus = BUS_UART;
	wiring->device = read_path(&uart, "device", NULL);
	wiring->theme = theme_read(reader, &dark);
	wiring->fill_with_lines = reader_choice(reader, "fill", KEYS("rectangle", "lines"), 0) == 1;
	wiring->refresh = reader_int(reader, "refresh", 0, DAY, 0);
	fit_notification_to_font(config);
}

static void read_ssd1305_link(const struct reader *reader, struct wiring *wiring)
{
	bool i2c = has_first_of(reader, "i2c", "spi");
	struct reader link = reader_child(reader, i2c ? "i2c" : "spi");

	reader_allow(&link, KEYS("device", "gpiochip", "reset"),
		     i2c ? KEYS("address") : KEYS("speed", "dc"));
	wiring->bus = i2c ? BUS_I2C : BUS_SPI;
	wiring->device = read_path(&link, "device", NULL);
	wiring->pins[PIN_RESET] = reader_int(&link, "reset", 0, LAST_GPIO_LINE, NO_PIN);
	if (i2c) {
		wiring->address = reader_int(&link, "address", 0x08, 0x77, 0x3C);
	} else {
		wiring->speed = reader_int(&link, "speed", 10000, 4000000, 4000000);
		wiring->pins[PIN_DC] = read_line(&link, "dc");
	}
	if (!i2c || wiring->pins[PIN_RESET] != NO_PIN)
		wiring->gpiochip = read_path(&link, "gpiochip", DEFAULT_GPIOCHIP);
	check_pins_differ(&link, wiring->pins);
}

static struct output_wiring read_output(const struct reader *display, const char *key, bool buzzer)
{
	struct output_wiring output = { .kind = OUTPUT_NONE };
	struct reader reader = reader_child(display, key);

	if (!reader_has(display, key))
		return output;
	reader_allow(&reader, KEYS("line", "gpiochip", "channel", "pwmchip", "frequency", "duty"),
		     NULL);
	if (has_first_of(&reader, "line", "channel")) {
		reader_allow(&reader, KEYS("line", "gpiochip"), buzzer ? KEYS("frequency") : NULL);
		output.kind = OUTPUT_GPIO;
		output.chip = read_path(&reader, "gpiochip", DEFAULT_GPIOCHIP);
		output.number = read_line(&reader, "line");
		output.frequency = reader_int(&reader, "frequency", 0, 5000, buzzer ? 4000 : 0);
		output.duty = buzzer ? 50 : 100;
		return output;
	}
	reader_allow(&reader, KEYS("channel", "pwmchip", "frequency", "duty"), NULL);
	output.kind = OUTPUT_PWM;
	output.chip = read_path(&reader, "pwmchip", "/sys/class/pwm/pwmchip0");
	output.number = reader_int(&reader, "channel", 0, 255, 0);
	output.frequency = reader_int(&reader, "frequency", 1, 100000, buzzer ? 4000 : 20000);
	output.duty = reader_int(&reader, "duty", 1, 100, buzzer ? 50 : 100);
	return output;
}

static void check_line_is_free(const struct reader *reader, const char *key,
			       const struct output_wiring *output, const struct wiring *wiring)
{
	const struct output_wiring *buzzer = &wiring->buzzer;
	bool taken = output != buzzer && output->kind == buzzer->kind &&
		     output->number == buzzer->number && buzzer->chip &&
		     strcmp(output->chip, buzzer->chip) == 0;

	if (output->kind == OUTPUT_GPIO && wiring->gpiochip &&
	    strcmp(output->chip, wiring->gpiochip) == 0)
		taken |= output->number == wiring->pins[PIN_RESET] ||
			 output->number == wiring->pins[PIN_DC];
	if (taken)
		reader_fail(reader, key, "%s %d of %s is already in use",
			    output->kind == OUTPUT_GPIO ? "line" : "channel", output->number,
			    output->chip);
}

static void read_rotation(const struct reader *reader, struct display_config *config)
{
	const struct panel_model *model = config->model;
	int rotate = reader_int(reader, "rotate", 0, 270, 0);

	if (rotate % 90 != 0)
		reader_fail(reader, "rotate", "must be 0, 90, 180 or 270");
	if (config->width != model->width || config->height != model->height)
		reader_fail(reader, NULL, "the size of a %s is fixed; use \"rotate\" to turn it",
			    model->name);
	config->wiring.rotate = rotate;
	if (rotate % 180 == 0)
		return;
	config->width = model->height;
	config->height = model->width;
	config->notification.line_length =
		model->notification.line_length * config->width / model->width;
	config->notification.lines = model->notification.lines * 2;
}

static void read_ssd1305(const struct reader *reader, struct display_config *config)
{
	struct wiring *wiring = &config->wiring;

	read_ssd1305_link(reader, wiring);
	read_oled_care(reader, wiring);
	read_rotation(reader, config);
	wiring->column_offset = reader_int(reader, "column_offset", 0, 4, 4);
	wiring->buzzer = read_output(reader, "buzzer", true);
	wiring->motor = read_output(reader, "motor", false);
	check_line_is_free(reader, "buzzer", &wiring->buzzer, wiring);
	check_line_is_free(reader, "motor", &wiring->motor, wiring);
	config->has_buzzer = wiring->buzzer.kind != OUTPUT_NONE;
}

static void read_ws0010_link(const struct reader *reader, struct wiring *wiring)
{
	static const char *const names[] = { "rs", "e", "db4", "db5", "db6", "db7", NULL };
	static const int usual_backpack[] = { 0, 2, 4, 5, 6, 7 };
	bool gpio = has_first_of(reader, "gpio", "i2c");
	struct reader link = reader_child(reader, gpio ? "gpio" : "i2c");

	reader_allow(&link, names, gpio ? KEYS("device") : KEYS("device", "address"));
	wiring->bus = gpio ? BUS_GPIO : BUS_I2C;
	wiring->device = read_path(&link, "device", gpio ? DEFAULT_GPIOCHIP : NULL);
	wiring->gpiochip = gpio ? wiring->device : NULL;
	wiring->address = reader_int(&link, "address", 0x08, 0x77, 0x27);
	for (int i = 0; i < WS0010_PIN_COUNT; i++)
		wiring->pins[i] = gpio ? read_line(&link, names[i])
				       : reader_int(&link, names[i], 0, 7, usual_backpack[i]);
	check_pins_differ(&link, wiring->pins);
}

static void read_ws0010(const struct reader *reader, struct display_config *config)
{
	read_ws0010_link(reader, &config->wiring);
	read_oled_care(reader, &config->wiring);
	if (config->width > 40 || config->height > 2)
		reader_fail(reader, NULL, "a %s is measured in characters, at most 40 by 2",
			    config->model->name);
	config->notification.line_length = config->width;
	config->notification.lines = config->height;
}

void drawn_display_read(const struct reader *reader, struct display_config *config)
{
	for (int i = 0; i < WS0010_PIN_COUNT; i++)
		config->wiring.pins[i] = NO_PIN;
	if (config->model->driver == DRIVER_MSERIES)
		read_mseries(reader, config);
	else if (config->model->driver == DRIVER_SSD1305)
		read_ssd1305(reader, config);
	else
		read_ws0010(reader, config);
}
