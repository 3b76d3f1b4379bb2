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
    home: { energy: [], power: [] },
    importPrices: [{ entityId: 'sensor.price' }, { fixedPerKwh: 0.2 }],
    exportPrices: [{ fixedPerKwh: 0 }],
    devices: [{ energy: 'sensor.washer', name: 'Washer' }],
  });
});

it('reads batteries by direction, with their power and capacity, and the home', () => {
  const byDirection = {
    type: 'battery',
    stat_energy_from_grid: 'sensor.grid_in',
    stat_energy_from_solar: 'sensor.sun_in',
    stat_energy_to_home: 'sensor.out',
    power_config: { stat_rate_from_solar: 'sensor.in_power', stat_rate_to_home: 'sensor.out_power' },
    entity_capacity: 'sensor.capacity',
  };
  const total = { ...others[1], capacity: 5 };
  const home = { type: 'home', stat_energy_to: 'sensor.used', stat_rate: 'sensor.use' };
  const stateOf = () => ({ state: '9600', attributes: { unit_of_measurement: 'Wh' } }) as any;
  const read = (...energy_sources) => readEnergySettings({ energy_sources }, stateOf);
  expect(read(byDirection, total, home)).toMatchObject({
    battery: {
      chargeEnergy: ['sensor.grid_in', 'sensor.sun_in', 'sensor.charged'],
      dischargeEnergy: ['sensor.out', 'sensor.discharged'],
      power: [
        { entityId: 'sensor.in_power', isInverted: true },
        { entityId: 'sensor.out_power', isInverted: false },
        { entityId: 'sensor.charging_power', isInverted: true },
      ],
      capacityKwh: expect.closeTo(14.6),
    },
    home: { energy: ['sensor.used'], power: [{ entityId: 'sensor.use', isInverted: false }] },
  });
  const { power, capacityKwh } = read(byDirection, { type: 'battery', stat_energy_to: 'sensor.a' }).battery;
  expect([power, capacityKwh]).toEqual([[], undefined]);
});

it('names the place where the settings have an unknown form', () => {
  expect(() => readEnergySettings({ energy_sources: [{ type: 'grid', flow_from: 'x' }] })).toThrow(
    'energy_sources.0.flow_from',
  );
});
