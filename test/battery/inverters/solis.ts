// After Pho3niX90/solis_modbus: __init__.py and services.yaml.
import { follow, type InverterMock } from '../mock-inverter';

const SIGNS = { battery_hold: 0, battery_charge: 1, battery_discharge: -1, self_consumption: 0 };
const FIELDS =
  'mode power_watts pv_shutdown allow_grid_charge disable_discharge soc_min soc_max failsafe_minutes host slave'.split(
    ' ',
  );

function checkFields(data, allowed: string[]): void {
  for (const [key, value] of Object.entries(data))
    if (!allowed.includes(key) || value === '') throw new Error(`${key} is not allowed, or is empty.`);
}

export default {
  settings: { dispatch: undefined },
  entities: {},
  actions: {
    'solis_modbus.solis_dispatch'(device, data, nowMs) {
      checkFields(data, FIELDS);
      const { mode, power_watts = 0, failsafe_minutes = 30 } = data;
      if (!(mode in SIGNS && power_watts >= 0 && failsafe_minutes >= 1)) throw new Error('A value is out of range.');
      // A flag that is left out stays as it was.
      const isDischargeDisabled = data.disable_discharge ?? device.dispatch?.isDischargeDisabled;
      device.dispatch = {
        mode,
        kw: (SIGNS[mode] * Math.round(power_watts / 10)) / 100,
        isDischargeDisabled,
        untilMs: nowMs + failsafe_minutes * 60_000,
      };
    },
    'solis_modbus.solis_dispatch_stop'(device, data) {
      checkFields(data, ['host', 'slave']);
      device.dispatch = undefined;
    },
  },
  pollSeconds: 10,
  tick(device, nowMs) {
    if (nowMs >= device.dispatch?.untilMs) device.dispatch = undefined;
  },
  powerKw: ({ dispatch }, { netKw }) =>
    follow(
      !dispatch || dispatch.mode === 'self_consumption' ? netKw : -dispatch.kw,
      dispatch?.isDischargeDisabled ? 0 : undefined,
    ),
} satisfies InverterMock;
