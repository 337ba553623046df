AM_CPPFLAGS = -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 -DSYSCONFDIR='"$(sysconfdir)"' \
	-I$(srcdir)/lib -I$(srcdir) -I$(builddir) \
	$(JANSSON_CFLAGS) $(EVENT_CFLAGS) $(MOSQUITTO_CFLAGS) $(SOCKETCAN_CFLAGS) \
	$(SYSTEMD_CFLAGS) $(LZMA_CFLAGS) $(CMOCKA_CFLAGS)
AM_CFLAGS = -std=gnu11 -pthread $(WARNING_CFLAGS) $(SANITIZER_CFLAGS)
ARFLAGS = cr

# libcore is the I/O-free part, libhost the I/O that the three programs share, and libdaemon
# the rest of smartdisplayd.
noinst_LIBRARIES = libcore.a libhost.a libdaemon.a
libcore_a_SOURCES =
libhost_a_SOURCES =
libdaemon_a_SOURCES =
CORE_LIBS = libcore.a $(JANSSON_LIBS) -lm
HOST_LIBS = libhost.a $(CORE_LIBS) $(EVENT_LIBS) $(SOCKETCAN_LIBS)

bin_PROGRAMS =
noinst_PROGRAMS =
check_PROGRAMS =
EXTRA_PROGRAMS =
dist_man_MANS =
TESTS =
BUILT_SOURCES =
CLEANFILES =
EXTRA_DIST = LICENSE README.md

include lib/local.mk
include lib/panels/local.mk
include daemon/local.mk
include daemon/link/local.mk
include daemon/mqtt/local.mk
include daemon/dbus/local.mk
include daemon/panels/local.mk
include tools/sim/local.mk
include tools/ctl/local.mk
include systemd/local.mk
include config/local.mk
include tests/local.mk
include tests/unit/local.mk
include tests/fuzz/local.mk
