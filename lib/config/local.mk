libcore_a_SOURCES += \
	lib/config/action.h \
	lib/config/actions.c \
	lib/config/cards.c lib/config/cards.h \
	lib/config/color.c lib/config/color.h \
	lib/config/compared_item.c lib/config/compared_item.h \
	lib/config/comparison.c lib/config/comparison.h \
	lib/config/condition.c lib/config/condition.h \
	lib/config/config.c lib/config/config.h \
	lib/config/display.c lib/config/display.h \
	lib/config/draft.c \
	lib/config/driver.h \
	lib/config/guards.c lib/config/guards.h \
	lib/config/item.c \
	lib/config/look.c lib/config/look.h \
	lib/config/mistakes.c lib/config/mistakes.h \
	lib/config/notification.c lib/config/notification.h \
	lib/config/pages.c lib/config/pages.h \
	lib/config/placement.c lib/config/placement.h \
	lib/config/range.c lib/config/range.h \
	lib/config/registry.h \
	lib/config/rules.c lib/config/rules.h \
	lib/config/shows.c lib/config/shows.h \
	lib/config/source.c lib/config/source.h \
	lib/config/styles.c lib/config/styles.h \
	lib/config/transport.c \
	lib/config/unknown_model.c lib/config/unknown_model.h
