# Publishes a sensor for the panel's "outside" item.
mqtt_statestream:
  base_topic: statestream
  include:
    entities:
      - sensor.outside_temperature

input_boolean:
  away:
    name: Away

automation: !include automations.yaml
