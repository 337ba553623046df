/* The public names on the bus. systemd/io.smartdisplay1.xml documents them. */
#pragma once

#define BUS_NAME "io.smartdisplay1"
#define BUS_ROOT_PATH "/io/smartdisplay1"
#define BUS_DISPLAY_PATH BUS_ROOT_PATH "/display/"
#define BUS_DISPLAY_INTERFACE BUS_NAME ".Display"
#define BUS_ERROR_PREFIX BUS_NAME ".Error."
/* One of the reasons that the signal GalleryEnded gives. */
#define BUS_GALLERY_OFFLINE "the display went offline"

/* The bus's own name and interface. */
#define BUS_DRIVER "org.freedesktop.DBus"
#define BUS_DRIVER_PATH "/org/freedesktop/DBus"
/* The match for the signal that `name` has come or gone. */
#define BUS_OWNER_MATCH(name) \
	"type='signal',sender='" BUS_DRIVER "',member='NameOwnerChanged',arg0='" name "'"
