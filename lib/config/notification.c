#include "config/notification.h"

void notification_layout_read(const struct reader *display, struct display_config *config)
{
	struct reader reader = reader_child(display, "notify");
	struct notification_layout *notification = &config->notification;
	int most_lines = MIN(MAX_NOTIFICATION_LINES, config->slots);

	reader_allow(&reader,
		     KEYS("x", "y", "style", "background", "lines", "line_length", "line_height"),
		     NULL);
	notification->x = reader_int(&reader, "x", 0, 4095, notification->x);
	notification->y = reader_int(&reader, "y", 0, 4095, notification->y);
	notification->style = reader_int(&reader, "style", 0, UINT16_MAX, notification->style);
	notification->background =
		reader_int(&reader, "background", 0, model_highest_background(config->model),
			   notification->background);
	notification->lines =
		reader_int(&reader, "lines", 1, most_lines, MIN(notification->lines, most_lines));
	notification->line_length =
		reader_int(&reader, "line_length", 1, config->model->text_length,
			   MIN(notification->line_length, config->model->text_length));
	notification->line_height =
		reader_int(&reader, "line_height", 1, 1000, notification->line_height);
}
