/* Reads a display's pages, from the configuration file or from a layout sent at run time. */
#pragma once

#include "config/config.h"
#include "json/reader.h"

/*
 * Reads the object's "pages". Only a `trusted` layout may use the daemon's rights on the broker.
 * Returns NULL on an error.
 */
struct layout *pages_read(const struct reader *reader, const struct display_config *config,
			  bool trusted);

/* The parts of pages_read(). `item` comes with its page, index and default slot. */
void item_read(const struct reader *reader, const struct display_config *config, struct item *item);
/* Actions can name any page or item, so they are checked once all are known. */
void actions_read(const struct reader *reader, const struct display_config *config,
		  const struct layout *layout, bool trusted, struct item *item);
/* Fails on `key`, saying how to allow it. */
void pages_refuse_untrusted(const struct reader *reader, const char *key);
