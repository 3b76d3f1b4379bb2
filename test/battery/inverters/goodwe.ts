// After mletenay/home-assistant-goodwe-inverter: select.py, number.py, and the README for what each mode does.
import { follow, type InverterMock, number, select } from '../mock-inverter';

const MODES = [
  'auto',
  'charge_pv',
  'discharge_pv',
  'import_ac',
  'export_ac',
  'conserve',
  'off_grid',
  'battery_standby',
  'buy_power',
  'sell_power',
  'charge_battery',
  'discharge_battery',
];

export default {
  settings: { mode: 'auto', powerLimit: 0 },
  // Neither is polled: they are read when the integration starts, and then show what was written.
  entities: {
    mode: select(MODES, { isOptimistic: true }),
    powerLimit: number('W', [0, 10_000, 100], { isOptimistic: true }),
  },
  pollSeconds: 30,
  powerKw({ mode, powerLimit }, { netKw }) {
    const setKw = powerLimit / 1000;
    const byMode = {
      auto: follow(netKw),
      conserve: follow(netKw, 0),
      charge_battery: setKw,
      discharge_battery: -setKw,
      discharge_pv: -setKw,
    };
    return byMode[mode] ?? 0;
  },
} satisfies InverterMock;
