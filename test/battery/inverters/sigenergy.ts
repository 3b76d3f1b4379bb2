// After TypQxQ/Sigenergy-Local-Modbus: select.py, number.py, switch.py, coordinator.py, modbus.py and const.py.
import { follow, type InverterMock, number, select, toggle } from '../mock-inverter';

const MODES = [
  'PCS Remote Control',
  'Standby',
  'Maximum Self Consumption',
  'Command Charging (Grid First)',
  'Command Charging (PV First)',
  'Command Discharging (PV First)',
  'Command Discharging (ESS First)',
  'V2G',
  'Unknown',
];

/** What a limit reads until it is first set: all 32 bits, in W. */
export const UNSET_KW = 4294967.295;

// A register that could not be read shows as 0, and its entity stays available.
const limit = (key: string) =>
  number('kW', [0, 100, 0.001], { read: (device) => (device.isReadFailing ? 0 : device[key]) });

export default {
  settings: { remoteEms: 'off', mode: 'PCS Remote Control', chargeLimit: 8, dischargeLimit: 8 },
  entities: {
    remoteEms: toggle(),
    mode: select(MODES, { read: ({ remoteEms, mode }) => (remoteEms === 'on' ? mode : 'unavailable') }),
    chargeLimit: limit('chargeLimit'),
    dischargeLimit: limit('dischargeLimit'),
  },
  pollSeconds: 5,
  refreshSeconds: 10,
  // The limits apply in every mode.
  powerKw({ remoteEms, mode, chargeLimit, dischargeLimit }, { netKw }) {
    if (remoteEms === 'off' || mode === 'Maximum Self Consumption') return follow(netKw, dischargeLimit, chargeLimit);
    if (mode.startsWith('Command Charging')) return chargeLimit;
    return mode.startsWith('Command Discharging') ? -dischargeLimit : 0;
  },
} satisfies InverterMock;
