/*
 * Ties a display's gallery to the client that started it, so that the layout comes back whatever
 * becomes of the client. The signal GalleryEnded says when it has ended, and why.
 */
#pragma once

#include "daemon/dbus/object.h"

/* Fails if another client has the gallery. */
bool gallery_lease_is_free(const struct display_object *object, sd_bus_message *call,
			   struct error *error);
/* Gives the gallery that has just been started to the sender of `call`. */
void gallery_lease_grant(struct display_object *object, sd_bus_message *call);
/* Fails unless the sender of `call` has the gallery. */
bool gallery_lease_is_held(const struct display_object *object, sd_bus_message *call,
			   struct error *error);
/* Ends the gallery, if there is one. */
void gallery_lease_end(struct display_object *object, const char *reason);
