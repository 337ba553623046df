# A library of its own, so that the daemon does not link liblzma.
noinst_LIBRARIES += libwgb.a
libwgb_a_SOURCES = \
	lib/wgb/fields.c \
	lib/wgb/internal.h \
	lib/wgb/names.c \
	lib/wgb/pages.c \
	lib/wgb/project.c \
	lib/wgb/unpack.c \
	lib/wgb/wgb.h
