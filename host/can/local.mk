libhost_a_SOURCES += \
	host/can/controller.c host/can/controller.h \
	host/can/interface.c host/can/interface.h \
	host/can/link.c host/can/link.h \
	host/can/port.h \
	host/can/slcan.c \
	host/can/socketcan.c \
	host/can/status.c
