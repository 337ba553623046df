libcore_a_SOURCES += \
	lib/drivers/oled/batch.c lib/drivers/oled/batch.h \
	lib/drivers/oled/chip.h \
	lib/drivers/oled/oled.c lib/drivers/oled/oled.h \
	lib/drivers/oled/settings.c lib/drivers/oled/settings.h \
	lib/drivers/oled/ssd1305.c \
	lib/drivers/oled/ssd1305_settings.c \
	lib/drivers/oled/wiring.c lib/drivers/oled/wiring.h \
	lib/drivers/oled/ws0010.c \
	lib/drivers/oled/ws0010_font.c lib/drivers/oled/ws0010_font.h \
	lib/drivers/oled/ws0010_settings.c
