blueprint:
  name: Battery Commons watchdog
  description: >-
    Gives appliances their power back and returns the battery to normal when Node-RED stops.
    Switches and start buttons that Battery Commons holds are found without being listed here,
    so for those you can save this as it is.
  domain: automation
  homeassistant:
    min_version: 2024.10.0
  input:
    battery_actions:
      name: Return the battery to normal
      description: The actions that put the inverter back on your own settings. Leave empty without a battery.
      default: []
      selector:
        action:
    chargers:
      name: Charger current or power
      description: The number entities of adjustable appliances.
      default: []
      selector:
        entity:
          multiple: true
          filter:
            domain: [number, input_number]
    fallback_current:
      name: Fallback current
      description: >-
        What those are set to. It must be safe for your main fuse with nobody watching.
        An entity in W or kW gets the power of this current on one phase at 230 V.
      default: 6
      selector:
        number:
          min: 0
          max: 80
          unit_of_measurement: A
          mode: box
    advanced:
      name: Advanced
      collapsed: true
      input:
        heartbeat:
          name: Heartbeat
          description: The timer named in Node-RED's Home Assistant connection.
          default: timer.battery_commons_heartbeat
          selector:
            entity:
              filter:
                domain: timer
        unmarked:
          name: Also release
          description: >-
            Only needed when Node-RED's token is not an administrator's, so that it cannot mark what it holds.
            These are then switched on or pressed even if a person switched them off.
          default: []
          selector:
            entity:
              multiple: true
        stagger_seconds:
          name: Time between releases
          default: 20
          selector:
            number:
              min: 0
              max: 600
              unit_of_measurement: s
              mode: box
        start_grace_seconds:
          name: Wait after Home Assistant starts
          description: How long Node-RED has to come back.
          default: 120
          selector:
            number:
              min: 0
              max: 1800
              unit_of_measurement: s
              mode: box

# Queued, so that a retry cannot cut the wait after a start short.
mode: queued
max: 3
max_exceeded: silent

variables:
  heartbeat: !input heartbeat
  chargers: !input chargers
  fallback_current: !input fallback_current
  unmarked: !input unmarked
  hold_mark_prefix: "input_boolean.{{ heartbeat.split('.')[1] | regex_replace('_heartbeat$', '') }}_holds_"

triggers:
  - id: stopped
    trigger: state
    entity_id: !input heartbeat
    from: active
    to: idle
  - id: started
    trigger: homeassistant
    event: start
  # For a plug that was unavailable, or did not obey, the last time.
  - id: retry
    trigger: time_pattern
    minutes: /5

conditions:
  - >-
    {{ trigger.id | default('') != 'retry' or (not is_state(heartbeat, 'active') and states.input_boolean
       | selectattr('entity_id', 'match', hold_mark_prefix) | selectattr('state', 'eq', 'on') | list | count > 0) }}

actions:
  - variables:
      cause: "{{ trigger.id | default('stopped') }}"
  - if: "{{ cause == 'started' }}"
    then:
      - wait_template: "{{ is_state(heartbeat, 'active') }}"
        timeout:
          seconds: !input start_grace_seconds
  - condition: "{{ not is_state(heartbeat, 'active') }}"
  # In parallel, so that a fault in the battery's actions strands no appliance.
  - parallel:
      - alias: Return the battery to normal
        if: "{{ cause != 'retry' }}"
        then: !input battery_actions
      - sequence:
          - alias: Set chargers to the fallback current
            repeat:
              for_each: "{{ chargers | select('has_value') | list }}"
              sequence:
                - action: "{{ repeat.item.split('.')[0] }}.set_value"
                  continue_on_error: true
                  target:
                    entity_id: "{{ repeat.item }}"
                  data:
                    value: >-
                      {% set per_amp = {'W': 230, 'kW': 0.23}.get(state_attr(repeat.item, 'unit_of_measurement'), 1) %}
                      {{ [state_attr(repeat.item, 'min'), (fallback_current * per_amp) | round(2),
                          state_attr(repeat.item, 'max')] | median }}
          - alias: Release what is held, one at a time
            repeat:
              for_each: >-
                {% set found = namespace(ids=[]) %}
                {% for id in states | map(attribute='entity_id') | sort if states(id) != 'unavailable' %}
                  {% set mark = states(hold_mark_prefix ~ id | replace('.', '_')) %}
                  {% if mark == 'on' or (mark != 'off' and id in unmarked and cause != 'retry') %}
                    {% set found.ids = found.ids + [id] %}
                  {% endif %}
                {% endfor %}
                {{ found.ids }}
              sequence:
                - alias: Leave the rest to Node-RED if it is back
                  condition: "{{ not is_state(heartbeat, 'active') }}"
                - variables:
                    domain: "{{ repeat.item.split('.')[0] }}"
                    mark: "{{ hold_mark_prefix ~ repeat.item | replace('.', '_') }}"
                - action: "{{ domain }}.{{ 'press' if domain in ['button', 'input_button'] else 'turn_on' }}"
                  continue_on_error: true
                  target:
                    entity_id: "{{ repeat.item }}"
                - delay:
                    seconds: !input stagger_seconds
                - alias: Keep the mark of a switch that is still off
                  condition: >-
                    {{ is_state(mark, 'on') and not is_state(heartbeat, 'active')
                       and (domain == 'script' or states(repeat.item) not in ['off', 'unavailable']) }}
                - action: input_boolean.turn_off
                  target:
                    entity_id: "{{ mark }}"
