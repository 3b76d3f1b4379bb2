// After wills106/homeassistant-solax-modbus: plugin_solax.py, button.py and select.py.
import { follow, type InverterMock, number, select } from '../mock-inverter';

const CONTROLS = ['Power Control', 'Grid Control', 'Battery Control', 'Self Use', 'Feedin Priority', 'No Discharge'];

// The values live in the integration. The trigger starts a loop that sends whatever they are at each poll.
export default {
  // What is left from the owner's own trial must not be started.
  settings: { control: 'Enabled Battery Control', activePower: -3000, repeatFor: 3600, isRepeating: false },
  entities: {
    control: select(['Disabled', ...CONTROLS.map((name) => `Enabled ${name}`)], { isOptimistic: true }),
    activePower: number('W', [-30_000, 30_000, 100], { isOptimistic: true }),
    repeatFor: number('s', [0, 172_800], { isOptimistic: true }),
    trigger: {
      domain: 'button',
      write: (device, _, nowMs) =>
        Object.assign(device, { isRepeating: device.control !== 'Disabled', untilMs: nowMs + 1000 * device.repeatFor }),
    },
  },
  pollSeconds: 15,
  tick(device, nowMs) {
    if (nowMs >= device.untilMs) device.isRepeating = false;
  },
  powerKw({ control, activePower, isRepeating }, { netKw, level }) {
    if (isRepeating && control === 'Enabled Battery Control') return activePower / 1000;
    if (isRepeating && control === 'Enabled No Discharge') return level >= 98 ? -0.15 : follow(netKw, 0);
    return follow(netKw);
  },
} satisfies InverterMock;
