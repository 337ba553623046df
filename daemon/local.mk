bin_PROGRAMS += smartdisplayd
smartdisplayd_SOURCES = \
	daemon/config_file.c daemon/config_file.h \
	daemon/displays.c daemon/displays.h \
	daemon/journal.c daemon/journal.h \
	daemon/logger.c daemon/logger.h \
	daemon/main.c \
	daemon/options.c daemon/options.h \
	daemon/service.c daemon/service.h \
	daemon/spool.c daemon/spool.h \
	daemon/state_dir.c daemon/state_dir.h \
	daemon/store.c daemon/store.h
smartdisplayd_LDADD = $(HOST_LIBS) $(MOSQUITTO_LIBS) $(SYSTEMD_LIBS)

include daemon/dbus/local.mk
include daemon/mqtt/local.mk
include daemon/transports/local.mk
