// After Home Assistant's fronius: number.py, switch.py, sensor.py and coordinator.py.
import { follow, type InverterMock, number, sensor, toggle } from '../mock-inverter';

const checked = (key: string) => ({
  write(device, value) {
    const { chargeLimit, chargeLimiting, dischargeLimit, dischargeLimiting } = { ...device, [key]: value };
    if (chargeLimiting === 'on' && dischargeLimiting === 'on' && chargeLimit + dischargeLimit < 0)
      throw new Error(
        `The inverter refuses a charge limit of ${chargeLimit}% with a discharge limit of ${dischargeLimit}%.`,
      );
    device[key] = value;
  },
});

export default {
  // The owner's own charge limit is below what a forced charge asks for.
  settings: {
    chargeLimit: 15,
    chargeLimiting: 'on',
    dischargeLimit: 100,
    dischargeLimiting: 'off',
    gridCharging: 'off',
  },
  scratch: { reference: 10_240 },
  entities: {
    chargeLimit: number('%', [-100, 100], checked('chargeLimit')),
    chargeLimiting: toggle(checked('chargeLimiting')),
    dischargeLimit: number('%', [-100, 100], checked('dischargeLimit')),
    dischargeLimiting: toggle(checked('dischargeLimiting')),
    gridCharging: toggle(),
    reference: sensor('W'),
  },
  pollSeconds: 300,
  refreshSeconds: 1,
  powerKw(device, { netKw }) {
    const kwOf = (name) =>
      device[`${name}Limiting`] === 'on' ? (device[`${name}Limit`] * device.reference) / 100_000 : undefined;
    const kw = follow(netKw, kwOf('discharge'), kwOf('charge'));
    return device.gridCharging === 'on' ? kw : Math.min(kw, Math.max(0, -netKw));
  },
} satisfies InverterMock;
