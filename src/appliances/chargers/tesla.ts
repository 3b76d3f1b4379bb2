// From Home Assistant's tesla_fleet integration: switch.py, number.py, sensor.py and coordinator.py. It steers the car.
import type { ChargerPreset } from '../logic/charger';

export default {
  label: 'Tesla (the car)',
  platform: 'tesla_fleet',
  entities: {
    switchEntity: { domain: 'switch', uniqueId: '-charge_state_user_charge_enable_request$' },
    setpointEntity: { domain: 'number', uniqueId: '-charge_state_charge_current_request$' },
    powerEntity: { domain: 'sensor', uniqueId: '-charge_state_charger_power$' },
    pluggedInEntity: { domain: 'sensor', uniqueId: '-charge_state_charging_state$' },
  },
  hint: 'Choose the car’s “Charge” switch and its “Charging” status. That is also plugged in away from home: see the help.',
  // Our choice: it is polled every ten minutes, and each command goes through the cloud.
  writeGapSeconds: 300,
  // The switch is on only while it charges.
  fullWords: ['complete'],
} satisfies ChargerPreset;
