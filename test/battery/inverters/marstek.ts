// After ViperRNMC/marstek_venus_modbus: registers/e_v3.yaml, const.py, switch.py, select.py, number.py
// and the README. How the work mode and RS485 control change each other is from its users' reports.
import { follow, type InverterMock, number, select, toggle } from '../mock-inverter';

const onlyUnderControl = (key: string) => ({
  isOptimistic: true,
  write(device, value) {
    if (device.control === 'on') device[key] = value;
  },
});

export default {
  settings: { control: 'off', forceMode: 'standby', chargePower: 0, dischargePower: 0, workMode: 'manual' },
  entities: {
    control: toggle({
      isOptimistic: true,
      write: (device, control) => Object.assign(device, { control }, control === 'on' && { workMode: 'anti_feed' }),
    }),
    forceMode: select(['standby', 'charge', 'discharge'], onlyUnderControl('forceMode')),
    chargePower: number('W', [0, 2500, 50], onlyUnderControl('chargePower')),
    dischargePower: number('W', [0, 2500, 50], onlyUnderControl('dischargePower')),
    workMode: select(['manual', 'anti_feed', 'trade_mode'], {
      isOptimistic: true,
      write: (device, workMode) => Object.assign(device, { workMode, control: 'off' }),
    }),
  },
  pollSeconds: 10,
  // The owner's timetable is taken to follow the load.
  powerKw({ control, forceMode, chargePower, dischargePower }, { netKw }) {
    if (control === 'off') return follow(netKw, 2.5, 2.5);
    return { standby: 0, charge: chargePower / 1000, discharge: -dischargePower / 1000 }[forceMode];
  },
} satisfies InverterMock;
