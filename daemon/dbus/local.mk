smartdisplayd_SOURCES += \
	daemon/dbus/connection.c daemon/dbus/connection.h \
	daemon/dbus/drain.c daemon/dbus/drain.h \
	daemon/dbus/gallery_lease.c daemon/dbus/gallery_lease.h \
	daemon/dbus/interface.c \
	daemon/dbus/object.h \
	daemon/dbus/pending_calls.c daemon/dbus/pending_calls.h \
	daemon/dbus/server.c daemon/dbus/server.h \
	daemon/dbus/signals.c daemon/dbus/signals.h \
	daemon/dbus/values.c daemon/dbus/values.h
