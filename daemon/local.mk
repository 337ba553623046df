libhost_a_SOURCES += \
	daemon/file.c daemon/file.h \
	daemon/loop.c daemon/loop.h \
	daemon/worker.c daemon/worker.h

bin_PROGRAMS += smartdisplayd
smartdisplayd_SOURCES = \
	daemon/folder.c daemon/folder.h \
	daemon/hub.c daemon/hub.h \
	daemon/main.c \
	daemon/options.c daemon/options.h \
	daemon/site.c daemon/site.h \
	daemon/store.c daemon/store.h
smartdisplayd_LDADD = libdaemon.a $(HOST_LIBS) $(MOSQUITTO_LIBS) $(SYSTEMD_LIBS)
