# A hall's devices. Helpers stand for the hardware, so states last across a restart.
automation: !include automations.yaml

input_boolean:
  mains: { initial: true } # the ceiling light and the door's sensor are unavailable without it
  plug:
  boiler:
  door:
  alarm: # not on the panel

input_number:
  ceiling: { min: 0, max: 255 }
  stairs: { min: 0, max: 255 }
  blind: { min: 0, max: 100 }
  inside: { min: 0, max: 40, step: 0.1, initial: 19.5 }
  outside: { min: -20, max: 40, step: 0.1, initial: 7.5 }

template:
  - light:
      - name: Ceiling
        availability: &mains "{{ is_state('input_boolean.mains', 'on') }}"
        state: "{{ states('input_number.ceiling') | int > 0 }}"
        level: "{{ states('input_number.ceiling') | int }}"
        turn_on: &ceiling
          action: input_number.set_value
          data: { entity_id: input_number.ceiling, value: "{{ brightness | default(255) }}" }
        set_level: *ceiling
        turn_off:
          action: input_number.set_value
          data: { entity_id: input_number.ceiling, value: 0 }
      - name: Stairs
        state: "{{ states('input_number.stairs') | int > 0 }}"
        level: "{{ states('input_number.stairs') | int }}"
        turn_on: &stairs
          action: input_number.set_value
          data: { entity_id: input_number.stairs, value: "{{ brightness | default(255) }}" }
        set_level: *stairs
        turn_off:
          action: input_number.set_value
          data: { entity_id: input_number.stairs, value: 0 }
  - switch:
      - name: Plug
        state: "{{ is_state('input_boolean.plug', 'on') }}"
        turn_on: { action: input_boolean.turn_on, data: { entity_id: input_boolean.plug } }
        turn_off: { action: input_boolean.turn_off, data: { entity_id: input_boolean.plug } }
  - cover:
      - name: Blind
        device_class: blind
        position: "{{ states('input_number.blind') | int }}"
        set_cover_position:
          action: input_number.set_value
          data: { entity_id: input_number.blind, value: "{{ position }}" }
        stop_cover: { event: blind_stopped }
  - binary_sensor:
      - name: Front door
        device_class: door
        availability: *mains
        state: "{{ is_state('input_boolean.door', 'on') }}"
  - weather:
      - name: Outside
        condition: rainy
        temperature: "{{ states('input_number.outside') | float }}"
        temperature_unit: °C
        humidity: "{{ 80 }}"

climate:
  - platform: generic_thermostat
    name: Heating
    heater: input_boolean.boiler
    target_sensor: input_number.inside
    target_temp: 21
    target_temp_step: 0.5
    initial_hvac_mode: heat

scene:
  - name: Evening
    entities:
      light.ceiling: { state: "on", brightness: 51 }
      switch.plug: "on"
  - name: All off
    entities:
      light.ceiling: "off"
      light.stairs: "off"
      switch.plug: "off"
