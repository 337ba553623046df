libcore_a_SOURCES += \
	lib/config/drawn.c \
	lib/config/drawn_item.c \
	lib/config/theme.c lib/config/theme.h \
	lib/screen/model.c
