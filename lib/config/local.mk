libcore_a_SOURCES += \
	lib/config/actions.c \
	lib/config/config.c lib/config/config.h \
	lib/config/display.c lib/config/display.h \
	lib/config/drawn.c lib/config/drawn.h \
	lib/config/item.c \
	lib/config/look.c \
	lib/config/pages.c lib/config/pages.h
