libcore_a_SOURCES += \
	lib/config/drawn.c \
	lib/config/drawn_item.c \
	lib/config/theme.c lib/config/theme.h \
	lib/draw/arial.c lib/draw/arial.h \
	lib/draw/ascii.c lib/draw/ascii.h \
	lib/draw/bitmap.c lib/draw/bitmap.h \
	lib/draw/cells.c lib/draw/cells.h \
	lib/draw/font.c lib/draw/font.h \
	lib/draw/history.c lib/draw/history.h \
	lib/draw/marquee.c lib/draw/marquee.h \
	lib/draw/pixels.c lib/draw/pixels.h \
	lib/draw/rect.h \
	lib/draw/scene.c lib/draw/scene.h \
	lib/draw/tiles.c lib/draw/tiles.h \
	lib/panels/batch.c lib/panels/batch.h \
	lib/panels/chip.h \
	lib/panels/mseries.c lib/panels/mseries.h \
	lib/panels/mseries_paint.c lib/panels/mseries_paint.h \
	lib/panels/mseries_touch.c lib/panels/mseries_touch.h \
	lib/panels/mseries_wire.c lib/panels/mseries_wire.h \
	lib/panels/oled.c lib/panels/oled.h \
	lib/panels/presence.c lib/panels/presence.h \
	lib/panels/ssd1305.c \
	lib/panels/ws0010.c \
	lib/panels/ws0010_font.c lib/panels/ws0010_font.h \
	lib/screen/model.c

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
