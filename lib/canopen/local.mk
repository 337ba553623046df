libcore_a_SOURCES += \
	lib/canopen/emcy.c lib/canopen/emcy.h \
	lib/canopen/msg.h \
	lib/canopen/sdo.c lib/canopen/sdo.h \
	lib/canopen/sdo_client.c lib/canopen/sdo_client.h \
	lib/canopen/slcan.c lib/canopen/slcan.h
