libhost_a_SOURCES += \
	daemon/dbus/names.h \
	daemon/dbus/variant.c daemon/dbus/variant.h

libdaemon_a_SOURCES += \
	daemon/dbus/announcer.c daemon/dbus/announcer.h \
	daemon/dbus/connection.c daemon/dbus/connection.h \
	daemon/dbus/interface.c \
	daemon/dbus/object.h \
	daemon/dbus/server.c daemon/dbus/server.h \
	daemon/dbus/values.c daemon/dbus/values.h \
	daemon/dbus/waiting.c daemon/dbus/waiting.h \
	daemon/logger.c daemon/logger.h \
	daemon/service.c daemon/service.h
