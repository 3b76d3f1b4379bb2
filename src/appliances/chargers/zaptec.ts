// From custom-components/zaptec: switch.py, number.py, zaptec/api.py and the README.
import type { ChargerPreset } from '../logic/charger';

export default {
  label: 'Zaptec',
  platform: 'zaptec',
  entities: {
    switchEntity: { domain: 'switch', uniqueId: '_charger_operation_mode$' },
    setpointEntity: { domain: 'number', uniqueId: '_available_current$' },
    powerEntity: { domain: 'sensor', uniqueId: '_total_charge_power$' },
    pluggedInEntity: { domain: 'sensor', uniqueId: '_charger_operation_mode$' },
  },
  hint: 'Choose its “Charging” switch, its mode sensor and the available current, which is the whole installation’s.',
  // Zaptec's own advice.
  writeGapSeconds: 900,
  // The switch is available only while it charges, or after it was paused.
  switchlessWords: ['connected_requesting', 'connected_finished'],
} satisfies ChargerPreset;
