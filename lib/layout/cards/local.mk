libcore_a_SOURCES += \
	lib/layout/cards/cards.c lib/layout/cards/cards.h \
	lib/layout/cards/header.c \
	lib/layout/cards/internal.h \
	lib/layout/cards/pack.c \
	lib/layout/cards/plain.c \
	lib/layout/cards/plain_card.c \
	lib/layout/cards/shape.c \
	lib/layout/cards/surface.c lib/layout/cards/surface.h \
	lib/layout/cards/texts.c \
	lib/layout/cards/widgets.c
