- id: hall_panel_leave
  alias: "Hall panel: the Leave button turns on Away"
  triggers:
    - trigger: state
      entity_id: event.hall_leave
      # A panel that comes back online has not been touched.
      not_from: unavailable
      not_to: unavailable
  conditions:
    - condition: template
      value_template: >-
        {{ trigger.from_state is not none and trigger.to_state is not none
           and trigger.to_state.attributes.event_type == 'press' }}
  actions:
    - action: input_boolean.turn_on
      target:
        entity_id: input_boolean.away
    - action: notify.send_message
      target:
        entity_id: notify.hall_message
      data:
        message: Goodbye

- id: hall_panel_away
  alias: "Hall panel: the indicator follows Away"
  mode: queued
  triggers:
    - trigger: state
      entity_id: input_boolean.away
    - trigger: state
      entity_id: switch.hall_away
      from: unavailable
  conditions:
    - condition: template
      value_template: "{{ has_value('switch.hall_away') }}"
  actions:
    - action: "switch.turn_{{ states('input_boolean.away') }}"
      target:
        entity_id: switch.hall_away
