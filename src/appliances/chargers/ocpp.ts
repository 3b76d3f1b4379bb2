// From lbbrhzn/ocpp: switch.py, number.py and const.py.
import type { ChargerPreset } from '../logic/charger';

export default {
  label: 'OCPP',
  platform: 'ocpp',
  entities: {
    switchEntity: { domain: 'switch', uniqueId: '\\.charge_control$' },
    setpointEntity: { domain: 'number', uniqueId: '\\.maximum_current$' },
    powerEntity: { domain: 'sensor', uniqueId: '\\.power_active_import\\.sensor$' },
    pluggedInEntity: { domain: 'sensor', uniqueId: '\\.status_connector\\.sensor$' },
  },
  hint: 'Choose “Charge Control”, “Maximum Current” and the connector’s status.',
  // Our choice, since each write is a charging profile, which a charger may store.
  writeGapSeconds: 60,
} satisfies ChargerPreset;
