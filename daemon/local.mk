libhost_a_SOURCES += \
	daemon/file.c daemon/file.h \
	daemon/loop.c daemon/loop.h \
	daemon/worker.c daemon/worker.h
