// After sfstar/hass-victron: const.py, number.py and coordinator.py; victronenergy/dbus_modbustcp: attributes.csv and
// mappings.cpp.
import { follow, type InverterMock, number } from '../mock-inverter';

export default {
  settings: { setpoint: -50, dischargeLimit: 4500 },
  entities: {
    // A negative value is added to 65535 where 65536 is due.
    setpoint: number('W', [-11_500, 11_500, 100], {
      isOptimistic: true,
      write: (device, watts) => Object.assign(device, { setpoint: watts < 0 ? watts - 1 : watts }),
    }),
    // The register holds tens of watts, so "no limit", which is -1, reads as 0.
    dischargeLimit: number('W', [0, 4800, 50], {
      isOptimistic: true,
      read: ({ dischargeLimit }) => 10 * Math.round(dischargeLimit / 10),
      write: (device, watts) => Object.assign(device, { dischargeLimit: 10 * Math.trunc(watts / 10) }),
    }),
  },
  pollSeconds: 30,
  refreshSeconds: 1,
  powerKw: ({ setpoint, dischargeLimit }, { netKw }) =>
    follow(netKw - setpoint / 1000, dischargeLimit < 0 ? undefined : dischargeLimit / 1000),
} satisfies InverterMock;
