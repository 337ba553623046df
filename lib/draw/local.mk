libcore_a_SOURCES += \
	lib/draw/ascii.c lib/draw/ascii.h \
	lib/draw/bitmap.c lib/draw/bitmap.h \
	lib/draw/cells.c lib/draw/cells.h \
	lib/draw/font.c lib/draw/font.h \
	lib/draw/history.c lib/draw/history.h \
	lib/draw/marquee.c lib/draw/marquee.h \
	lib/draw/pixels.c lib/draw/pixels.h \
	lib/draw/scene.c lib/draw/scene.h \
	lib/draw/tiles.c lib/draw/tiles.h

nodist_libcore_a_SOURCES = lib/draw/glyphs.c
CLEANFILES += lib/draw/glyphs.c
EXTRA_DIST += lib/draw/font.awk

lib/draw/glyphs.c: $(srcdir)/lib/draw/font.awk
	$(AM_V_GEN)$(MKDIR_P) lib/draw && echo '#include "draw/font.h"' >$@.tmp && \
	for font in $(FONTS); do \
		gzip -dc "$(FONTDIR)/$$font.pcf.gz" >$@.pcf && \
		$(PCF2BDF) $@.pcf | $(AWK) -v name=$$font -f $(srcdir)/lib/draw/font.awk >>$@.tmp \
			|| exit; \
	done && rm $@.pcf && mv $@.tmp $@
