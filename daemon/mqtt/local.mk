libdaemon_a_SOURCES += \
	daemon/mqtt/announcer.c daemon/mqtt/announcer.h \
	daemon/mqtt/bridge.c daemon/mqtt/bridge.h \
	daemon/mqtt/client.c daemon/mqtt/client.h \
	daemon/mqtt/commands.c daemon/mqtt/commands.h \
	daemon/mqtt/connection.c daemon/mqtt/connection.h \
	daemon/mqtt/discovery.c daemon/mqtt/discovery.h \
	daemon/mqtt/inbox.c daemon/mqtt/inbox.h \
	daemon/mqtt/ledger.c daemon/mqtt/ledger.h \
	daemon/mqtt/mirror.c daemon/mqtt/mirror.h \
	daemon/mqtt/outbox.c daemon/mqtt/outbox.h \
	daemon/mqtt/session.c daemon/mqtt/session.h

EXTRA_DIST += \
	config/home-assistant/automations.yaml config/home-assistant/config.json \
	config/home-assistant/configuration.yaml \
	config/node-red/config.json config/node-red/flow.json
