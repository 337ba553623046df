libcore_a_SOURCES += \
	lib/drivers/smart/can/bus.c lib/drivers/smart/can/bus.h \
	lib/drivers/smart/can/handshake.c \
	lib/drivers/smart/can/host_node.c \
	lib/drivers/smart/can/internal.h \
	lib/drivers/smart/can/nmt.c \
	lib/drivers/smart/can/pdo.c \
	lib/drivers/smart/can/protocol.c \
	lib/drivers/smart/can/route.c \
	lib/drivers/smart/can/sdo_server.c \
	lib/drivers/smart/can/serial_line.c lib/drivers/smart/can/serial_line.h \
	lib/drivers/smart/can/settings.c lib/drivers/smart/can/settings.h
