# Add these to Home Assistant's configuration.yaml. The panel itself needs none of them.

# Publishes a sensor for the panel's "outside" item.
mqtt_statestream:
  base_topic: statestream
  include:
    entities:
      - sensor.outside_temperature

input_boolean:
  away:
    name: Away

# A new installation has this line already.
automation: !include automations.yaml
