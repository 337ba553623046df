libcore_a_SOURCES += \
	lib/layout/entities/controls.c \
	lib/layout/entities/domains.c \
	lib/layout/entities/entity.c lib/layout/entities/entity.h \
	lib/layout/entities/internal.h \
	lib/layout/entities/states.c
