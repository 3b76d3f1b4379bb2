// After WillCodeForCats/solaredge-modbus-multi: select.py, number.py and const.py; Home Assistant's solaredge_modbus:
// select.py and number.py.
import { follow, type InverterMock, number, select } from '../mock-inverter';

const COMMANDS = [
  'Solar Power Only (Off)',
  'Charge from Clipped Solar Power',
  'Charge from Solar Power',
  'Charge from Solar Power and Grid',
  'Discharge to Maximize Export',
  'Discharge to Minimize Import',
  'Maximize Self Consumption',
];

const onlyRemote = (key: string) => ({
  read: (device) => (device.controlMode === 'Remote Control' ? device[key] : 'unavailable'),
});
const command = { write: (device, commandMode, nowMs) => Object.assign(device, { commandMode, commandedAtMs: nowMs }) };

const custom = {
  settings: {
    controlMode: 'Maximize Self Consumption',
    commandMode: 'Maximize Self Consumption',
    chargeLimit: 11_400,
    dischargeLimit: 11_400,
    timeout: 600,
  },
  entities: {
    controlMode: select(['Disabled', 'Maximize Self Consumption', 'Time of Use', 'Backup Only', 'Remote Control']),
    commandMode: select(COMMANDS, { ...onlyRemote('commandMode'), ...command }),
    chargeLimit: number('W', [0, 1_000_000], onlyRemote('chargeLimit')),
    dischargeLimit: number('W', [0, 1_000_000], onlyRemote('dischargeLimit')),
    timeout: number('s', [0, 86_400], onlyRemote('timeout')),
  },
  pollSeconds: 300,
  refreshSeconds: 10,
  // After the timeout the default mode applies, which is self-consumption here.
  powerKw({ controlMode, commandMode, commandedAtMs = 0, timeout, chargeLimit, dischargeLimit }, { netKw, nowMs }) {
    if (!/remote/i.test(controlMode)) return follow(netKw);
    const [chargeKw, dischargeKw] = [chargeLimit / 1000, dischargeLimit / 1000];
    const mode = nowMs < commandedAtMs + 1000 * timeout ? commandMode : '';
    if (/and.grid/i.test(mode)) return chargeKw;
    if (/export/i.test(mode)) return -dischargeKw;
    return follow(netKw, /from.solar/i.test(mode) ? 0 : dischargeKw, chargeKw);
  },
} satisfies InverterMock;

export default custom;

// Its entities are there in every control mode. A command mode that it has no name for shows as unknown.
export const core: InverterMock = {
  ...custom,
  settings: {
    ...custom.settings,
    controlMode: 'maximize_self_consumption',
    commandMode: 'maximize_self_consumption',
    timeout: 3600,
  },
  entities: {
    controlMode: select(['disabled', 'maximize_self_consumption', 'time_of_use', 'backup_only', 'remote_control']),
    commandMode: select(
      ['charge_from_solar', 'charge_from_solar_and_grid', 'discharge_to_maximize_export', 'maximize_self_consumption'],
      command,
    ),
    chargeLimit: number('W', [0, 1_000_000]),
    dischargeLimit: number('W', [0, 1_000_000]),
  },
};
