libcore_a_SOURCES += \
	lib/layout/arial.c lib/layout/arial.h \
	lib/layout/caption.c lib/layout/caption.h \
	lib/layout/condition.c lib/layout/condition.h \
	lib/layout/convert.c lib/layout/convert.h \
	lib/layout/convert_raw.c \
	lib/layout/day_time.c lib/layout/day_time.h \
	lib/layout/format.c lib/layout/format.h \
	lib/layout/format_time.c lib/layout/format_time.h \
	lib/layout/geometry.c lib/layout/geometry.h \
	lib/layout/layout.c lib/layout/layout.h \
	lib/layout/look.h \
	lib/layout/mapping.c lib/layout/mapping.h \
	lib/layout/model.c lib/layout/model.h \
	lib/layout/names.c lib/layout/names.h \
	lib/layout/pins.c lib/layout/pins.h \
	lib/layout/rect.h \
	lib/layout/rules.h \
	lib/layout/style.c lib/layout/style.h \
	lib/layout/style_tables.c lib/layout/style_tables.h \
	lib/layout/turning.c \
	lib/layout/types.c lib/layout/types.h \
	lib/layout/unit.c lib/layout/unit.h \
	lib/layout/value.c lib/layout/value.h \
	lib/layout/widget.h

include lib/layout/cards/local.mk
include lib/layout/entities/local.mk
