libcore_a_SOURCES += \
	lib/config/actions.c \
	lib/config/can.c lib/config/can.h \
	lib/config/config.c lib/config/config.h \
	lib/config/display.c lib/config/display.h \
	lib/config/drawn.c lib/config/drawn.h \
	lib/config/drawn_item.c \
	lib/config/item.c \
	lib/config/pages.c lib/config/pages.h \
	lib/config/theme.c lib/config/theme.h \
	lib/config/wiring.h
