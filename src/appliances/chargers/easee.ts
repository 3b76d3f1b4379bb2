// From nordicopen/easee_hass: const.py and services.py.
import type { ChargerPreset } from '../logic/charger';

export default {
  label: 'Easee',
  platform: 'easee',
  entities: {
    switchEntity: { domain: 'switch', uniqueId: '_is_enabled$' },
    powerEntity: { domain: 'sensor', uniqueId: '^[^_]+_power$' },
    pluggedInEntity: { domain: 'sensor', uniqueId: '^[^_]+_status$' },
  },
  hint: 'Choose its “Charger enabled” switch and its status. Its current needs no entity.',
  // The dynamic limit, since the other limits are kept in flash. A time to live of 0 is for ever.
  currentAction: { action: 'easee.set_charger_dynamic_limit', field: 'current', data: { time_to_live: 0 } },
  // Our choice, since each write goes through the cloud.
  writeGapSeconds: 60,
} satisfies ChargerPreset;
