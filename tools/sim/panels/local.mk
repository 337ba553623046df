sim_panel_sources = \
	tools/sim/panels/kinds.c tools/sim/panels/kinds.h \
	tools/sim/panels/oled_kind.c \
	tools/sim/panels/oled_state.c tools/sim/panels/oled_state.h \
	tools/sim/panels/socket_server.c tools/sim/panels/socket_server.h \
	tools/sim/panels/tft_kind.c \
	tools/sim/panels/tft_state.c tools/sim/panels/tft_state.h

# The decoders do no I/O, so unit tests link them too.
sim_panel_libs = libsimpanels.a
noinst_LIBRARIES += libsimpanels.a
libsimpanels_a_SOURCES = \
	tools/sim/panels/board.c tools/sim/panels/board.h \
	tools/sim/panels/ssd1305.c tools/sim/panels/ssd1305.h \
	tools/sim/panels/tft.c tools/sim/panels/tft.h \
	tools/sim/panels/ws0010.c tools/sim/panels/ws0010.h
