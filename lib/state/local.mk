libcore_a_SOURCES += \
	lib/state/persist.c lib/state/persist.h \
	lib/state/state.c lib/state/state.h
