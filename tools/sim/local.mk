# The simulated Smart Display does no I/O, so unit tests link it too.
noinst_LIBRARIES += libsimdisplay.a
libsimdisplay_a_SOURCES = \
	tools/sim/display/dictionary.c \
	tools/sim/display/display.c tools/sim/display/display.h \
	tools/sim/display/glass.c \
	tools/sim/display/parts.h \
	tools/sim/display/server.c \
	tools/sim/display/touch.c \
	tools/sim/display/wire.c
