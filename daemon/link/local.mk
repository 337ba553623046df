libcore_a_SOURCES += lib/canopen/slcan.c lib/canopen/slcan.h

libhost_a_SOURCES += \
	daemon/link/adapter.c \
	daemon/link/interface.c daemon/link/interface.h \
	daemon/link/link.c daemon/link/link.h \
	daemon/link/port.h \
	daemon/link/socketcan.c \
	daemon/link/status.c \
	daemon/link/tty.c daemon/link/tty.h

if HAVE_CMOCKA
check_PROGRAMS += tests/unit/test-slcan
TESTS += tests/unit/test-slcan
tests_unit_test_slcan_SOURCES = tests/unit/test_slcan.c
tests_unit_test_slcan_LDADD = $(CORE_LIBS) $(CMOCKA_LIBS)
endif
