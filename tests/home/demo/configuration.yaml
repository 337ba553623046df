# Home Assistant's demo devices, and the helpers that it lacks.
demo:
automation: !include automations.yaml

homeassistant:
  customize: # names that no panel has to shorten
    cover.living_room_window: { friendly_name: Slats }
    media_player.lounge_room: { friendly_name: TV }
    media_player.walkman: { friendly_name: Hi-fi }

input_boolean:
  guests: { name: Guests }
  alarm: { name: Alarm }

input_button:
  bell: { name: Bell }

input_number:
  delay: { name: Delay, min: 0, max: 50, step: 5, initial: 10, unit_of_measurement: min }

input_select:
  odd:
    name: "{{ 2 }}"
    options: ["plain", "{{ 1 }}", "1.0", "True", "None", "[1, 2]", "007", "a \"b\" \\ 'c' ü"]

script:
  welcome:
    alias: Welcome
    sequence: { event: welcome }

scene:
  - name: Party
    entities:
      input_boolean.guests: "on"
