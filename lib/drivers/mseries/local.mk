libcore_a_SOURCES += \
	lib/drivers/mseries/appearance.c lib/drivers/mseries/appearance.h \
	lib/drivers/mseries/mseries.c lib/drivers/mseries/mseries.h \
	lib/drivers/mseries/paint.c lib/drivers/mseries/paint.h \
	lib/drivers/mseries/pwm.c lib/drivers/mseries/pwm.h \
	lib/drivers/mseries/settings.c lib/drivers/mseries/settings.h \
	lib/drivers/mseries/touch.c lib/drivers/mseries/touch.h \
	lib/drivers/mseries/wire.c lib/drivers/mseries/wire.h
