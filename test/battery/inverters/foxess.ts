// After nathanmarlor/foxess_modbus: remote_control_manager.py, and modbus_work_mode_select.py,
// modbus_remote_control_config.py and modbus_remote_control_number.py in entities/.
import { follow, type InverterMock, number, select } from '../mock-inverter';

/** What a forced mode leaves in the inverter's own register, for when the integration falls silent. */
const FALLBACKS = { 'Force Charge': 'Back-up', 'Force Discharge': 'Feed-in First' };

export default {
  settings: { workMode: 'Self Use', forced: undefined, chargePower: 5, dischargePower: 5 },
  entities: {
    workMode: select(['Self Use', 'Feed-in First', 'Back-up', ...Object.keys(FALLBACKS)], {
      isOptimistic: true,
      read: ({ forced, workMode }) => forced ?? workMode,
      write: (device, option) =>
        Object.assign(device, {
          forced: option in FALLBACKS ? option : undefined,
          workMode: FALLBACKS[option] ?? option,
        }),
    }),
    chargePower: number('kW', [0, 5, 0.001], { isOptimistic: true }),
    dischargePower: number('kW', [0, 5, 0.001], { isOptimistic: true }),
  },
  pollSeconds: 10,
  // The powers are the inverter's, so the sun adds to both. The surplus stands in for the sun here.
  powerKw({ forced, workMode, chargePower, dischargePower }, { netKw }) {
    if (forced) return Math.max(0, -netKw) + (forced === 'Force Charge' ? chargePower : -dischargePower);
    return follow(netKw, workMode === 'Back-up' ? 0 : undefined, workMode === 'Feed-in First' ? 0 : undefined);
  },
} satisfies InverterMock;
