// After Home Assistant's tesla_fleet: number.py, switch.py and coordinator.py. These do not say how the battery answers: that
// it charges up to its reserve, at a power of its own, is assumed.
import { follow, type InverterMock, number, toggle } from '../mock-inverter';

export default {
  settings: { reserve: 20, gridCharging: 'on' },
  entities: {
    reserve: number('%', [0, 100], {
      isOptimistic: true,
      write: (device, percent) => Object.assign(device, { reserve: Math.trunc(percent) }),
    }),
    // Its key says "disallow", but the switch is on when grid charging is allowed.
    gridCharging: toggle({ isOptimistic: true }),
  },
  pollSeconds: 60,
  powerKw({ reserve, gridCharging }, { netKw, level }) {
    if (level > reserve) return follow(netKw);
    return gridCharging === 'on' ? 1.8 : follow(netKw, 0);
  },
} satisfies InverterMock;
