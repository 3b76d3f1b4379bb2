// After mkaiser/Sungrow-SHx-Inverter-Modbus-Home-Assistant: modbus_sungrow.yaml.
import { follow, type InverterMock, number, select } from '../mock-inverter';

export default {
  settings: {
    emsMode: 'Self-consumption mode (default)',
    command: 'Stop (default)',
    forcedPower: 0,
    dischargeLimit: 4560,
  },
  entities: {
    emsMode: select(['Self-consumption mode (default)', 'Forced mode', 'External EMS', 'VPP']),
    command: select(['Stop (default)', 'Forced charge', 'Forced discharge']),
    forcedPower: number('W', [0, 5000, 100]),
    // The register holds tens of watts.
    dischargeLimit: number('W', [10, 5000, 100], {
      write: (device, watts) => Object.assign(device, { dischargeLimit: 10 * Math.trunc(watts / 10) }),
    }),
  },
  pollSeconds: 10,
  refreshSeconds: 1,
  powerKw({ emsMode, command, forcedPower, dischargeLimit }, { netKw }) {
    const sign = { 'Forced charge': 1, 'Forced discharge': -1 }[command] ?? 0;
    return follow(emsMode === 'Forced mode' ? (-sign * forcedPower) / 1000 : netKw, dischargeLimit / 1000);
  },
} satisfies InverterMock;
