// From marq24/ha-goecharger-api2: const.py, __init__.py and translations/en.json.
import type { ChargerPreset } from '../logic/charger';

export default {
  label: 'go-e',
  platform: 'goecharger_api2',
  entities: {
    switchEntity: { domain: 'select', uniqueId: '_frc$' },
    setpointEntity: { domain: 'number', uniqueId: '_amp$' },
    powerEntity: { domain: 'sensor', uniqueId: '_nrg_11$' },
    pluggedInEntity: { domain: 'binary_sensor', uniqueId: '_car_0$' },
    phaseEntity: { domain: 'select', uniqueId: '_psm$' },
  },
  hint: 'Choose its “Force state” as the switch.',
  // "0" is neutral, which leaves it to its own rules.
  offOption: '1',
  onOption: '2',
} satisfies ChargerPreset;
