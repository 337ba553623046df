blueprint:
  name: Smart Display panel
  description: >-
    Shows the entities that you pick on a smartdisplayd panel, and lets the panel work them.
    Make one automation for each display.
  domain: automation
  homeassistant:
    min_version: 2025.8.0
  input:
    topic:
      name: Display
      description: The display's MQTT topic, which ends in its name from config.json.
      default: smartdisplay/hall
      selector:
        text:
    title:
      name: Title
      description: Written at the top of each page.
      default: Home
      selector:
        text:
    entities:
      name: Entities
      description: In the order to show them. Whoever can touch the panel can work these.
      default: []
      selector:
        entity:
          multiple: true
          reorder: true

# A slow cover must hold up no update, and one scene may change every entity at once.
mode: parallel
max: 1000

trigger_variables:
  topic: !input topic

variables:
  entities: !input entities
  # What the panel is told. Other attributes can hold access tokens.
  attributes: [
    friendly_name, unit_of_measurement, device_class, supported_features, supported_color_modes,
    brightness, color_temp_kelvin, min_color_temp_kelvin, max_color_temp_kelvin, percentage,
    percentage_step, preset_mode, preset_modes, oscillating, current_position,
    current_tilt_position, current_temperature, temperature, target_temp_low, target_temp_high,
    target_temp_step, min_temp, max_temp, hvac_modes, temperature_unit, volume_level,
    is_volume_muted, media_title, source, source_list, min, max, step, mode, options]
  # What the panel may do, and the data that it may give. None of these fields names a target.
  allowed:
    button: [press]
    climate: [set_temperature, set_hvac_mode, set_preset_mode]
    cover: [open_cover, close_cover, stop_cover, set_cover_position, set_cover_tilt_position]
    fan: [turn_on, turn_off, set_percentage, set_preset_mode, oscillate]
    input_boolean: [turn_on, turn_off]
    input_button: [press]
    input_number: [set_value]
    input_select: [select_option]
    light: [turn_on, turn_off]
    lock: [lock, unlock]
    media_player: [
      turn_on, turn_off, media_play_pause, media_next_track, media_previous_track, volume_set,
      volume_up, volume_down, volume_mute, select_source]
    number: [set_value]
    scene: [turn_on]
    script: [turn_on]
    select: [select_option]
    switch: [turn_on, turn_off]
  fields: [
    brightness_pct, color_temp_kelvin, percentage, preset_mode, oscillating, position,
    tilt_position, temperature, target_temp_low, target_temp_high, hvac_mode, volume_level,
    is_volume_muted, source, value, option]

# The title travels as an alias, which stays text. A variable would be run as a template.
triggers:
  # The status is retained, and the daemon repeats it whenever it or Home Assistant connects.
  - id: set
    alias: !input title
    trigger: mqtt
    topic: "{{ topic }}/status"
  - id: set
    alias: !input title
    trigger: event
    event_type: automation_reloaded
  - id: update
    trigger: state
    entity_id: !input entities
  - id: call
    trigger: mqtt
    topic: "{{ topic }}/entities/call"

actions:
  - choose:
      - conditions:
          - condition: trigger
            id: [set, update]
        sequence:
          - action: mqtt.publish
            data:
              topic: "{{ topic }}/entities/{{ trigger.id }}"
              payload: >-
                {#- to_json alone would fail the whole list for one odd value. -#}
                {%- macro json(value) -%}
                  {%- if value is none or value is boolean -%}
                    {{ value | to_json }}
                  {%- elif value is number and value | abs < 1e15 -%}
                    {{ value | int if value is integer else value | float }}
                  {%- elif value is iterable and value is not string -%}
                    [{% for each in value %}{{ json(each | string) ~ ',' * (not loop.last) }}{% endfor %}]
                  {%- else -%}
                    {{ value | string | regex_replace('[\\x00\\ud800-\\udfff]') | to_json }}
                  {%- endif -%}
                {%- endmacro -%}

                {%- macro entity(id) -%}
                  {%- set it = states[id] or {'state': 'unavailable', 'attributes': {} } -%}
                  {"entity_id":{{ json(id) }},"state":{{ json(it.state) }},"attributes":{
                  {%- for name in attributes if name in it.attributes -%}
                    "{{ name }}":{{ json(it.attributes[name]) ~ ',' * (not loop.last) }}
                  {%- endfor -%} }
                  {%- if has_value(id) -%}
                    ,"text":{{ json(states(id, with_unit=true) if it.state is is_number else state_translated(id)) }}
                  {%- endif -%} }
                {%- endmacro -%}

                {%- if trigger.id == 'update' -%}
                  {{ entity(trigger.entity_id) }}
                {%- else -%}
                  {"title":{{ json(trigger.alias) }},"entities":[
                  {%- for id in entities %}{{ entity(id) ~ ',' * (not loop.last) }}{% endfor %}]}
                {%- endif -%}

      - conditions:
          - condition: trigger
            id: call
          - condition: template
            value_template: >-
              {% set call = trigger.payload_json if trigger.get('payload_json') is mapping else {} %}
              {% set domain, _, verb = (call.get('action') | string).partition('.') %}
              {{ call.get('entity_id') in entities and call.entity_id.startswith(domain ~ '.')
                 and verb in allowed.get(domain, [])
                 and call.get('data') is mapping and call.data | reject('in', fields) | list == [] }}
        sequence:
          - action: "{{ trigger.payload_json.action }}"
            target:
              entity_id: "{{ trigger.payload_json.entity_id }}"
            data: "{{ trigger.payload_json.data }}"
