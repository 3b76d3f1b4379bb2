import { expect, it } from 'vitest';
import { readEnergySettings } from '../../../src/platform/home-assistant/energy-settings';

const others = [
  { type: 'solar', stat_energy_from: 'sensor.pv', stat_rate: 'sensor.pv_power', config_entry_solar_forecast: null },
  {
    type: 'battery',
    stat_energy_from: 'sensor.discharged',
    stat_energy_to: 'sensor.charged',
    power_config: { stat_rate_inverted: 'sensor.charging_power' },
    stat_soc: 'sensor.soc',
  },
  { type: 'gas', stat_energy_from: 'sensor.gas', number_energy_price: 1.2 },
];
const listedGrid = {
  type: 'grid',
  flow_from: [
    { stat_energy_from: 'sensor.day', entity_energy_price: 'sensor.price', number_energy_price: null },
    { stat_energy_from: 'supplier:night', entity_energy_price: null, number_energy_price: 0.2 },
  ],
  flow_to: [{ stat_energy_to: 'sensor.export', entity_energy_price: null, number_energy_price: 0 }],
  power: [{ stat_rate: 'sensor.grid_power' }],
};
const flatGrids = [
  {
    type: 'grid',
    stat_energy_from: 'sensor.day',
    stat_energy_to: 'sensor.export',
    entity_energy_price: 'sensor.price',
    number_energy_price_export: 0,
    stat_rate: 'sensor.grid_power',
  },
  { type: 'grid', stat_energy_from: 'supplier:night', stat_energy_to: null, number_energy_price: 0.2 },
];

it.each([
  ['one grid source with lists', [listedGrid]],
  ['flat grid sources', flatGrids],
])('reads the same home from %s', (_form, grids) => {
  const device_consumption = [{ stat_consumption: 'sensor.washer', name: 'Washer' }];
  expect(readEnergySettings({ energy_sources: [...grids, ...others], device_consumption })).toEqual({
    grid: {
      importEnergy: ['sensor.day', 'supplier:night'],
      exportEnergy: ['sensor.export'],
      power: [{ entityId: 'sensor.grid_power', isInverted: false }],
    },
    solar: { energy: ['sensor.pv'], power: [{ entityId: 'sensor.pv_power', isInverted: false }] },
    battery: {
      chargeEnergy: ['sensor.charged'],
      dischargeEnergy: ['sensor.discharged'],
      power: [{ entityId: 'sensor.charging_power', isInverted: true }],
      stateOfCharge: ['sensor.soc'],
    },
    importPrices: [{ entityId: 'sensor.price' }, { fixedPerKwh: 0.2 }],
    exportPrices: [{ fixedPerKwh: 0 }],
    devices: [{ energy: 'sensor.washer', name: 'Washer' }],
  });
});

it('names the place where the settings have an unknown form', () => {
  expect(() => readEnergySettings({ energy_sources: [{ type: 'grid', flow_from: 'x' }] })).toThrow(
    'energy_sources.0.flow_from',
  );
});
