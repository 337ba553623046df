dist_pkgdata_DATA = config/config.schema.json

# The manual tells users to copy these, so they are installed.
homeassistantexampledir = $(pkgdatadir)/examples/home-assistant
noderedexampledir = $(pkgdatadir)/examples/node-red

dist_homeassistantexample_DATA = \
	config/home-assistant/automations.yaml \
	config/home-assistant/blueprint.yaml \
	config/home-assistant/config.json
dist_noderedexample_DATA = \
	config/node-red/config.json \
	config/node-red/flow.json
