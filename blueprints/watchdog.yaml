blueprint:
  name: Battery Commons watchdog
  description: >-
    Gives appliances their power back and returns the battery to normal when Node-RED stops.
    What Battery Commons holds or changes is found without being listed here, so you can save this as it is.
    A node warns if it needs more.
  domain: automation
  homeassistant:
    min_version: 2024.10.0
  input:
    battery_actions:
      name: Return the battery to normal
      description: Actions that put the inverter back on your own settings, where its node asks for them.
      default: []
      selector:
        action:
    chargers:
      name: Charger current or power
      description: Number entities that get the fallback current below, instead of their node's.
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
  way_back_prefix: "input_text.{{ heartbeat.split('.')[1] | regex_replace('_heartbeat$', '') }}_restores_"
  stagger_seconds: !input stagger_seconds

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
    {{ trigger.id | default('') != 'retry' or (not is_state(heartbeat, 'active') and (states.input_boolean
       | selectattr('entity_id', 'match', hold_mark_prefix) | selectattr('state', 'eq', 'on') | list | count > 0
       or states.input_text
       | selectattr('entity_id', 'match', way_back_prefix) | selectattr('state', 'match', '[{]') | list | count > 0)) }}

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
      # A way back is JSON in a text helper: action, and optionally data, rank, ours (the states that Node-RED sets) and tries.
      # For a thermostat's target, its temperature attribute stands in for the state.
      # Any user may write to a helper, so only an action of the entity's own domain or integration is run.
      - alias: Restore what was changed
        repeat:
          for_each: >-
            {% set found = namespace(ways=[]) %}
            {% for id in states | map(attribute='entity_id') | sort %}
              {% set helper = way_back_prefix ~ id | replace('.', '_') %}
              {% if states(helper) is match('[{]"action":"[a-z0-9_]+[.][a-z0-9_]+".*[}]$') %}
                {% set way = states(helper) | from_json %}
                {% set domain, verb = way.action.split('.') %}
                {% set data = way.get('data', {}) %}
                {% set is_target = domain == id.split('.')[0] %}
                {% set shown = data.get('option', data.get('value', data.get('operation_mode', data.get('hvac_mode', data.get('temperature'))))) %}
                {% set toggled = verb[5:] if domain in ['switch', 'input_boolean'] else none %}
                {% if is_target or (domain not in ['homeassistant', 'hassio'] and id in integration_entities(domain)) %}
                  {% set found.ways = found.ways + [{
                    'id': id, 'helper': helper, 'way': way, 'tries': way.get('tries', 0), 'rank': way.get('rank', 100),
                    'ours': way.get('ours', []), 'data': dict(data, entity_id=id) if is_target else data,
                    'expected': (toggled if shown is none else shown) if is_target else none}] %}
                {% endif %}
              {% endif %}
            {% endfor %}
            {{ found.ways | sort(attribute='tries,rank') }}
          sequence:
            - variables:
                item: "{{ repeat.item }}"
            - condition: "{{ not is_state(heartbeat, 'active') and not is_state(item.id, 'unavailable') }}"
            - alias: Unless a person has changed it, or a slow device has obeyed the last try
              if: >-
                {% set now = '%g' % (state_attr(item.id, 'temperature') | float(0)) if 'temperature' in item.data else states(item.id) %}
                {{ item.id not in chargers
                   and (item.tries == 0 if now == item.expected | string else not item.ours or now in item.ours) }}
              then:
                # Counted first: an unknown action ends this run, and must come last in the next.
                - action: input_text.set_value
                  data: >-
                    {{ {'entity_id': item.helper,
                        'value': dict(item.way, tries=item.tries + 1) | to_json if item.tries < 12 else ''} }}
                - alias: Start a load between two of the releases below
                  delay:
                    seconds: "{{ stagger_seconds / 2 if item.rank >= 100 else 0 }}"
                - condition: "{{ not is_state(heartbeat, 'active') }}"
                - action: "{{ item.way.action }}"
                  continue_on_error: true
                  data: "{{ item.data }}"
                - delay:
                    seconds: "{{ stagger_seconds / 2 if item.rank >= 100 else 0 }}"
            - alias: Wait for it to read back, since the next may depend on it
              wait_template: >-
                {% set now = '%g' % (state_attr(item.id, 'temperature') | float(0)) if 'temperature' in item.data else states(item.id) %}
                {{ item.id in chargers or now == item.expected | string
                   or (now != 'unavailable' and now not in item.ours if item.ours else item.expected is none)
                   or (item.expected is number and now | is_number
                       and (now | float - item.expected) | abs <= (item.expected / 100) | abs) }}
              timeout:
                seconds: 30
            - condition: "{{ wait.completed and not is_state(heartbeat, 'active') }}"
            - action: input_text.set_value
              data: "{{ {'entity_id': item.helper, 'value': ''} }}"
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
