libhost_a_SOURCES += \
	host/dbus/names.h \
	host/dbus/variant.c host/dbus/variant.h
