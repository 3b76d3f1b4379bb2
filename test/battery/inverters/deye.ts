// After davidrapan/ha-solarman: inverter_definitions/deye_hybrid.yaml and deye_p3.yaml. The Sunsynk add-on's names are
// from kellerza/sunsynk: definitions/__init__.py and single_phase.py.
import { follow, type InverterMock, number, select, sensor } from '../mock-inverter';

const base = {
  settings: {
    capacity: 20,
    gridCharge: 'Disabled',
    chargeCurrent: 100,
    dischargeCurrent: 100,
    workMode: 'Zero Export To CT',
  },
  scratch: { voltage: 53.1 },
  entities: {
    capacity: number('%', [0, 100]),
    gridCharge: select(['Disabled', 'Grid', 'Generator', 'Both']),
    chargeCurrent: number('A', [0, 240]),
    dischargeCurrent: number('A', [0, 240]),
    workMode: select(['Export First', 'Zero Export To Load', 'Zero Export To CT']),
  },
  pollSeconds: 5,
  powerKw({ capacity, gridCharge, chargeCurrent, dischargeCurrent, workMode, voltage }, { netKw, level }) {
    const [chargeKw, dischargeKw] = [chargeCurrent, dischargeCurrent].map((amps) => (amps * voltage) / 1000);
    if (level <= capacity) return /^(Allow )?Grid|Both/.test(gridCharge) ? chargeKw : follow(netKw, 0, chargeKw);
    return /^(Export First|Allow Export)$/.test(workMode) ? -dischargeKw : follow(netKw, dischargeKw, chargeKw);
  },
} satisfies InverterMock;

export default base;

export const sunsynk: InverterMock = {
  ...base,
  settings: { ...base.settings, gridCharge: 'No Grid or Gen', workMode: 'Zero Export' },
  entities: {
    ...base.entities,
    gridCharge: select(['No Grid or Gen', 'Allow Grid', 'Allow Gen', 'Allow Grid & Gen']),
    workMode: select(['Allow Export', 'Essentials', 'Zero Export']),
  },
};

export const highVoltage: InverterMock = {
  ...base,
  settings: { ...base.settings, chargeCurrent: 25, dischargeCurrent: 25 },
  scratch: { voltage: 400 },
  entities: { ...base.entities, voltage: sensor('V') },
  pollSeconds: 60,
};
