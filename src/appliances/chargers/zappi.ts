// From CJNE/ha-myenergi (select.py, sensor.py) and its library pymyenergi (zappi.py). No current can be set.
import type { ChargerPreset } from '../logic/charger';

export default {
  label: 'myenergi Zappi',
  platform: 'myenergi',
  entities: {
    switchEntity: { domain: 'select', uniqueId: '-charge_mode$' },
    powerEntity: { domain: 'sensor', uniqueId: '-ct1\\.power$' },
    pluggedInEntity: { domain: 'sensor', uniqueId: '-plug_status$' },
  },
  hint: 'Choose its charge mode as the switch. It charges at full power, so set the maximum to its current. On three phases, give a sensor that sums its three internal clamps.',
  offOption: 'Stopped',
  onOption: 'Fast',
} satisfies ChargerPreset;
