// From Home Assistant's wallbox integration: const.py, switch.py, number.py and sensor.py.
import type { ChargerPreset } from '../logic/charger';

export default {
  label: 'Wallbox',
  platform: 'wallbox',
  entities: {
    switchEntity: { domain: 'switch', uniqueId: '^paused-' },
    setpointEntity: { domain: 'number', uniqueId: '^max_charging_current-' },
    powerEntity: { domain: 'sensor', uniqueId: '^charging_power-' },
    pluggedInEntity: { domain: 'sensor', uniqueId: '^status_description-' },
  },
  hint: 'Choose “Pause/resume” and the status description. Turn its own schedules off, and leave it unlocked.',
  // Our choice: it is polled this often, and its cloud refuses too many requests.
  writeGapSeconds: 90,
} satisfies ChargerPreset;
