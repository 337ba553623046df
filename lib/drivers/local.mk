libcore_a_SOURCES += \
	lib/drivers/presence.c lib/drivers/presence.h

include lib/drivers/mseries/local.mk
include lib/drivers/oled/local.mk
include lib/drivers/smart/local.mk
