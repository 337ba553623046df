libcore_a_SOURCES += \
	lib/canopen/msg.h \
	lib/canopen/sdo.h \
	lib/canopen/sdo_client.h \
	lib/config/config.h \
	lib/config/document.h \
	lib/config/drawn.h \
	lib/config/reader.h \
	lib/config/wiring.h \
	lib/screen/command.h \
	lib/screen/layout.h \
	lib/screen/limits.h \
	lib/screen/look.h \
	lib/screen/model.h \
	lib/screen/panel.h \
	lib/screen/screen.h \
	lib/screen/types.c lib/screen/types.h \
	lib/screen/value.h \
	lib/state/state.h \
	lib/util/buffer.c lib/util/buffer.h \
	lib/util/error.c lib/util/error.h \
	lib/util/log.c lib/util/log.h \
	lib/util/mem.c lib/util/mem.h \
	lib/util/ratelimit.h \
	lib/util/timer.c lib/util/timer.h \
	lib/util/utf8.c lib/util/utf8.h
