#include "tools/sim/panels/tft_state.h"

#include <string.h>

static int band_height(const struct tft *tft, int y)
{
	size_t width = (size_t)tft->screen.width;
	const uint32_t *row = tft->pixels + (size_t)y * width;
	int height = 1;

	while (y + height < tft->screen.height &&
	       memcmp(row, row + (size_t)height * width, width * sizeof(*row)) == 0)
		height++;
	return height;
}

static json_t *areas_to_json(const struct tft *tft)
{
	json_t *areas = json_array();

	for (int y = 0, height; y < tft->screen.height; y += height) {
		height = band_height(tft, y);
		for (int x = 0, end = 0; x < tft->screen.width; x = end) {
			while (end < tft->screen.width &&
			       tft_pixel(tft, end, y) == tft_pixel(tft, x, y))
				end++;
			json_array_append_new(areas, json_pack("[iiiii]", x, y, end - x, height,
							       (int)tft_pixel(tft, x, y)));
		}
	}
	return areas;
}

static json_t *text_to_json(const struct tft_text *text)
{
	struct rect seen = text->visible;

	return json_pack("{ss si si si si si s[iiii]}", "text", text->text, "x", text->box.x, "y",
			 text->box.y, "width", text->box.width, "size", text->size, "color",
			 (int)text->color, "visible", seen.x, seen.y, seen.width, seen.height);
}

void tft_to_json(const struct tft *tft, json_t *out)
{
	json_t *texts = json_array();

	for (size_t i = 0; i < tft->text_count; i++)
		json_array_append_new(texts, text_to_json(&tft->texts[i]));
	json_object_update_new(out,
			       json_pack("{si s{si si} so so}", "backlight", tft->backlight, "pwm",
					 "frequency", tft->pwm_frequency, "duty", tft->pwm_duty,
					 "texts", texts, "areas", areas_to_json(tft)));
}

void tft_to_text(const struct tft *tft, struct buffer *out)
{
	buffer_printf(out, "backlight %d, PWM duty %d\n", tft->backlight, tft->pwm_duty);
	for (size_t i = 0; i < tft->text_count; i++)
		buffer_printf(out, "%4d,%-4d \"%s\"\n", tft->texts[i].box.x, tft->texts[i].box.y,
			      tft->texts[i].text);
}
