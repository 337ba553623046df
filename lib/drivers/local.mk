libcore_a_SOURCES += \
	lib/drivers/presence.c lib/drivers/presence.h \
	lib/drivers/registry.c lib/drivers/registry.h \
	lib/drivers/serial.c lib/drivers/serial.h

include lib/drivers/mseries/local.mk
include lib/drivers/oled/local.mk
include lib/drivers/smart/local.mk
