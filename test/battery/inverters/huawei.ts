// After wlcrs/huawei_solar: services.py, number.py and const.py.
import { follow, type InverterMock, number } from '../mock-inverter';

const force =
  (sign: number) =>
  (device, { device_id, power, duration }, nowMs) => {
    if (device_id !== 'batteries') throw new Error('Not a battery device.');
    if (!Number.isInteger(power) || power < 0 || power > 5000) throw new Error('Power cannot be more than 5000W');
    if (!(duration >= 1 && duration <= 1440)) throw new Error('The duration is from 1 to 1440 minutes.');
    Object.assign(device, { forcedKw: (sign * power) / 1000, untilMs: nowMs + duration * 60_000 });
  };

export default {
  settings: { dischargeLimit: 5000, forcedKw: 0 },
  entities: { dischargeLimit: number('W', [0, 5000], { isOptimistic: true }) },
  roles: { device: 'batteries' },
  actions: {
    'huawei_solar.forcible_charge': force(1),
    'huawei_solar.forcible_discharge': force(-1),
    'huawei_solar.stop_forcible_charge': (device) => Object.assign(device, { forcedKw: 0 }),
  },
  pollSeconds: 30,
  tick(device, nowMs) {
    if (nowMs >= device.untilMs) device.forcedKw = 0;
  },
  powerKw: ({ forcedKw, dischargeLimit }, { netKw }) => follow(forcedKw ? -forcedKw : netKw, dischargeLimit / 1000),
} satisfies InverterMock;
