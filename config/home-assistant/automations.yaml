# What the blueprint's form saves, for those who write automations by hand.
- id: hall_panel
  alias: Hall panel
  use_blueprint:
    path: smartdisplayd/blueprint.yaml
    input:
      topic: smartdisplay/hall
      title: Hall
      entities:
        - light.ceiling
        - light.stairs
        - switch.plug
        - climate.heating
        - cover.blind
        - weather.outside
        - binary_sensor.front_door
        - scene.evening
        - scene.all_off
