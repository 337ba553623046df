dist_pkgdata_DATA = config/config.schema.json

EXTRA_DIST += \
	config/home-assistant/automations.yaml config/home-assistant/config.json \
	config/home-assistant/configuration.yaml \
	config/node-red/config.json config/node-red/flow.json
