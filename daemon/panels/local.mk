libhost_a_SOURCES += daemon/panels/socket_bus.c daemon/panels/socket_bus.h

libdaemon_a_SOURCES += \
	daemon/panels/device.c daemon/panels/device.h \
	daemon/panels/hosts.h \
	daemon/panels/oled_host.c \
	daemon/panels/output.c daemon/panels/output.h \
	daemon/panels/pwm.c daemon/panels/pwm.h \
	daemon/panels/uart_host.c \
	daemon/panels/wired.c daemon/panels/wired.h
