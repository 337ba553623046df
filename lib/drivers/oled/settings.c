#include "drivers/oled/settings.h"

#define MAX_SAVER_SECONDS 86400

void oled_settings_read(const struct reader *reader, struct oled_settings *settings)
{
	struct reader saver = reader_child(reader, "screen_saver");

	reader_allow(&saver, KEYS("mode", "after"), NULL);
	settings->saver = reader_choice(&saver, "mode", KEYS("shift", "blank", "off"), SAVER_SHIFT);
	settings->saver_after = reader_int(&saver, "after", 1, MAX_SAVER_SECONDS, 300);
	settings->refresh = reader_int(reader, "refresh", 0, MAX_REFRESH_SECONDS, 10);
}
