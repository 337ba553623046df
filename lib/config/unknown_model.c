#include "config/unknown_model.h"

#include "util/words.h"

/* Reads the display's transport if only one driver has it. Two have an "i2c", with other keys. */
static void read_display(const struct reader *display, struct display_config *config)
{
	const struct transport *named = NULL;
	size_t count = 0;

	for (enum driver_id id = 0; id < DRIVER_COUNT; id++) {
		const struct transport *const *each = config->registry->drivers[id]->transports;

		for (; *each; each++) {
			if (reader_has(display, (*each)->key) && count++ == 0)
				named = *each;
		}
	}
	if (count != 1)
		return;
	config->transport = named;
	config->transport_settings = xcalloc(1, named->settings_size);
	named->read(display, config);
}

void unknown_model_init(struct unknown_model *unknown, const struct registry *registry)
{
	*unknown = (struct unknown_model){
		.model = { .name = "display",
			   .driver = DRIVER_COUNT,
			   .slots = MAX_SLOTS,
			   .text_length = MAX_TEXT_BYTES,
			   .has_touch = true,
			   .has_buzzer = true,
			   .has_backgrounds = true },
		.driver = { .display_keys = unknown->display_keys,
			    .item_keys = unknown->item_keys,
			    .read_display = read_display },
	};
	for (enum item_type_id id = 0; id < ITEM_TYPE_COUNT; id++)
		unknown->model.types[id] = true;
	for (enum driver_id id = 0; id < DRIVER_COUNT; id++) {
		const struct driver *driver = registry->drivers[id];

		for (size_t i = 0; driver->transports[i]; i++)
			word_list_add(unknown->display_keys, MAX_DRIVER_KEYS,
				      KEYS(driver->transports[i]->key));
		word_list_add(unknown->display_keys, MAX_DRIVER_KEYS, driver->display_keys);
		word_list_add(unknown->item_keys, MAX_DRIVER_KEYS, driver->item_keys);
	}
}
