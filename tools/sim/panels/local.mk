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

if HAVE_CMOCKA
panel_tests = tests/unit/test-mseries tests/unit/test-ssd1305 tests/unit/test-ws0010
check_PROGRAMS += $(panel_tests)
TESTS += $(panel_tests)
panel_test_libs = libsimpanels.a $(CORE_LIBS) $(CMOCKA_LIBS)
tests_unit_test_mseries_SOURCES = tests/unit/test_mseries.c tests/unit/mseries_rig.h tests/unit/panel_rig.h
tests_unit_test_mseries_LDADD = $(panel_test_libs)
tests_unit_test_ssd1305_SOURCES = tests/unit/test_ssd1305.c tests/unit/oled_rig.h
tests_unit_test_ssd1305_LDADD = $(panel_test_libs)
tests_unit_test_ws0010_SOURCES = tests/unit/test_ws0010.c
tests_unit_test_ws0010_LDADD = $(panel_test_libs)
endif
