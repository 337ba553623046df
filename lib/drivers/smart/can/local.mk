libcore_a_SOURCES += \
	lib/drivers/smart/can/bus.c lib/drivers/smart/can/bus.h \
	lib/drivers/smart/can/handshake.c \
	lib/drivers/smart/can/pdo.c \
	lib/drivers/smart/can/settings.c lib/drivers/smart/can/settings.h
