#include "drivers/oled/wiring.h"

#include <string.h>

struct wiring *wiring_start(struct display_config *config, enum bus_kind bus)
{
	struct wiring *wiring = config->transport_settings;

	wiring->bus = bus;
	for (int i = 0; i < WS0010_PIN_COUNT; i++)
		wiring->pins[i] = NO_PIN;
	return wiring;
}

int wiring_read_line(const struct reader *link, const char *key)
{
	reader_require(link, key);
	return reader_int(link, key, 0, LAST_GPIO_LINE, NO_PIN);
}

void wiring_check_pins(const struct reader *link, const int pins[WS0010_PIN_COUNT])
{
	for (int i = 0; i < WS0010_PIN_COUNT; i++) {
		for (int j = 0; j < i; j++) {
			if (pins[i] != NO_PIN && pins[i] == pins[j])
				reader_fail(link, NULL, "uses line %d twice", pins[i]);
		}
	}
}

static struct output_wiring read_output(const struct reader *display, const char *key, bool buzzer)
{
	struct output_wiring output = { .kind = OUTPUT_NONE };
	struct reader reader = reader_child(display, key);

	if (!reader_has(display, key))
		return output;
	reader_allow(&reader, KEYS("line", "gpiochip", "channel", "pwmchip", "frequency", "duty"),
		     NULL);

	bool has_line = reader_has(&reader, "line");

	if (has_line == reader_has(&reader, "channel")) {
		reader_fail(&reader, NULL, "needs either \"line\" or \"channel\"%s",
			    has_line ? ", not both" : "");
		return output;
	}
	if (has_line) {
		reader_allow(&reader, KEYS("line", "gpiochip"), buzzer ? KEYS("frequency") : NULL);
		output.kind = OUTPUT_GPIO;
		output.chip = reader_device(&reader, "gpiochip", AUTO_CHIP);
		output.number = wiring_read_line(&reader, "line");
		output.frequency = reader_int(&reader, "frequency", 0, 5000, buzzer ? 4000 : 0);
		output.duty = buzzer ? 50 : 100;
		return output;
	}
	reader_allow(&reader, KEYS("channel", "pwmchip", "frequency", "duty"), NULL);
	output.kind = OUTPUT_PWM;
	output.chip = reader_device(&reader, "pwmchip", AUTO_CHIP);
	output.number = reader_int(&reader, "channel", 0, 255, NO_PIN);
	output.frequency = reader_int(&reader, "frequency", 1, 100000, buzzer ? 4000 : 20000);
	output.duty = reader_int(&reader, "duty", 1, 100, buzzer ? 50 : 100);
	return output;
}

static const char *likely_path(const char *chip, enum output_kind kind)
{
	if (strcmp(chip, AUTO_CHIP) != 0)
		return chip;
	return kind == OUTPUT_PWM ? FIRST_PWMCHIP : FIRST_GPIOCHIP;
}

static bool is_on_chip(const struct output_wiring *output, const char *chip)
{
	return chip && strcmp(likely_path(output->chip, output->kind),
			      likely_path(chip, output->kind)) == 0;
}

static void check_line_is_free(const struct reader *reader, const char *key,
			       const struct output_wiring *output, const struct wiring *wiring)
{
	const struct output_wiring *buzzer = &wiring->buzzer;
	bool taken = output != buzzer && output->kind == buzzer->kind &&
		     output->number == buzzer->number && is_on_chip(output, buzzer->chip);

	if (output->kind == OUTPUT_GPIO && is_on_chip(output, wiring->gpiochip))
		taken |= output->number == wiring->pins[PIN_RESET] ||
			 output->number == wiring->pins[PIN_DC];
	if (taken && output->number != NO_PIN)
		reader_fail(reader, key, "%s %d of %s is already in use",
			    output->kind == OUTPUT_GPIO ? "line" : "channel", output->number,
			    strcmp(output->chip, AUTO_CHIP) == 0 ? "the default chip"
								 : output->chip);
}

void wiring_read_outputs(const struct reader *display, struct wiring *wiring)
{
	wiring->buzzer = read_output(display, "buzzer", true);
	wiring->motor = read_output(display, "motor", false);
	check_line_is_free(display, "buzzer", &wiring->buzzer, wiring);
	check_line_is_free(display, "motor", &wiring->motor, wiring);
}
