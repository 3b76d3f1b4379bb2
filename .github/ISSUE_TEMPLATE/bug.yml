name: Bug
description: Something switched, charged or billed wrongly, or did not work
labels: [bug]
body:
  - type: markdown
    attributes:
      value: >-
        Never paste a token, a password, a join code or `flows_cred.json`. The status and the log name your homes and
        show when you use energy, so remove what you or your neighbours would not publish.
  - type: textarea
    id: happened
    attributes:
      label: What happened, and what did you expect?
      description: Give the local time, and the reason or problem that the node or the dashboard showed.
    validations:
      required: true
  - type: input
    id: versions
    attributes:
      label: Versions
      placeholder: Battery Commons 0.1.0, Node-RED 5.0 (add-on), Node 24, Home Assistant 2026.12
    validations:
      required: true
  - type: input
    id: devices
    attributes:
      label: Devices and their integrations
      description: The inverter, charger, plug, meter or price source that is involved.
  - type: textarea
    id: flow
    attributes:
      label: The flow
      description: Select the nodes, then choose Export in Node-RED's menu. An export holds no credentials.
      render: json
  - type: textarea
    id: status
    attributes:
      label: Status and log
      description: What `/battery-commons/api/status` answers, and Node-RED's log around that time.
      render: text
