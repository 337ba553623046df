libcore_a_SOURCES += \
	lib/canopen/emcy.c lib/canopen/emcy.h \
	lib/canopen/msg.h \
	lib/canopen/sdo.c lib/canopen/sdo.h \
	lib/canopen/sdo_client.c lib/canopen/sdo_client.h \
	lib/config/actions.c \
	lib/config/can.c lib/config/can.h \
	lib/config/config.c lib/config/config.h \
	lib/config/display.c lib/config/display.h \
	lib/config/document.c lib/config/document.h \
	lib/config/drawn.h \
	lib/config/encoding.c lib/config/encoding.h \
	lib/config/item.c \
	lib/config/pages.c lib/config/pages.h \
	lib/config/reader.c lib/config/reader.h \
	lib/config/wiring.h \
	lib/screen/actions.c lib/screen/actions.h \
	lib/screen/cells.c \
	lib/screen/command.c lib/screen/command.h \
	lib/screen/convert.c lib/screen/convert.h \
	lib/screen/format.c lib/screen/format.h \
	lib/screen/idle.c \
	lib/screen/layout.c lib/screen/layout.h \
	lib/screen/limits.h \
	lib/screen/look.h \
	lib/screen/memory.h \
	lib/screen/model.h \
	lib/screen/notice.c \
	lib/screen/panel.h \
	lib/screen/parts.h \
	lib/screen/request.c lib/screen/request.h \
	lib/screen/screen.c lib/screen/screen.h \
	lib/screen/source.c \
	lib/screen/touch.c \
	lib/screen/types.c lib/screen/types.h \
	lib/screen/value.c lib/screen/value.h \
	lib/screen/view.c \
	lib/smart/audit.c \
	lib/smart/bus.c \
	lib/smart/buzzer.c \
	lib/smart/driver.c lib/smart/driver.h \
	lib/smart/encode.c lib/smart/encode.h \
	lib/smart/handshake.c \
	lib/smart/objects.h \
	lib/smart/paint.c \
	lib/smart/pdo.c \
	lib/smart/poll.c \
	lib/smart/press.c \
	lib/smart/scene.c \
	lib/smart/sighting.c \
	lib/smart/smart.h \
	lib/smart/touch.c \
	lib/smart/transfer.c \
	lib/state/keeper.c lib/state/keeper.h \
	lib/state/state.c lib/state/state.h \
	lib/util/buffer.c lib/util/buffer.h \
	lib/util/error.c lib/util/error.h \
	lib/util/log.c lib/util/log.h \
	lib/util/mem.c lib/util/mem.h \
	lib/util/ratelimit.h \
	lib/util/suggest.c lib/util/suggest.h \
	lib/util/timer.c lib/util/timer.h \
	lib/util/utf8.c lib/util/utf8.h \
	lib/util/words.c lib/util/words.h
