smartdisplayd_SOURCES += \
	daemon/mqtt/announcer.c daemon/mqtt/announcer.h \
	daemon/mqtt/bridge.c daemon/mqtt/bridge.h \
	daemon/mqtt/client.c daemon/mqtt/client.h \
	daemon/mqtt/commands.c daemon/mqtt/commands.h \
	daemon/mqtt/connection.c daemon/mqtt/connection.h \
	daemon/mqtt/discovery.c daemon/mqtt/discovery.h \
	daemon/mqtt/display_topics.c daemon/mqtt/display_topics.h \
	daemon/mqtt/inbox.c daemon/mqtt/inbox.h \
	daemon/mqtt/item_topics.c daemon/mqtt/item_topics.h \
	daemon/mqtt/outbox.c daemon/mqtt/outbox.h \
	daemon/mqtt/retained.c daemon/mqtt/retained.h \
	daemon/mqtt/session.c daemon/mqtt/session.h
