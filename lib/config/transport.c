#include "config/driver.h"

#include "util/buffer.h"

static void fail_choice(const struct reader *display, const struct transport *const *transports,
			size_t named)
{
	AUTO_BUFFER keys = { 0 };

	if (!transports[1]) {
		reader_require(display, transports[0]->key);
		return;
	}
	for (; *transports; transports++)
		buffer_printf(&keys, "%s\"%s\"", keys.length ? " or " : "", (*transports)->key);
	reader_fail(display, NULL, "needs either %s%s", buffer_text(&keys),
		    named > 1 ? ", not both" : "");
}

void transport_read(const struct reader *display, struct display_config *config)
{
	const struct transport *const *transports = config->driver->transports;
	size_t named = 0;
	size_t i = 0;

	/* Even after an error, so that the driver always has settings to look at. */
	config->transport = transports[0];
	do {
		if (reader_has(display, transports[i]->key)) {
			config->transport = transports[i];
			named++;
		}
	} while (transports[++i]);
	if (named != 1)
		fail_choice(display, transports, named);
	config->transport_settings = xcalloc(1, config->transport->settings_size);
	config->transport->read(display, config);
}
