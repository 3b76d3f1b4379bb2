import { expect, it } from 'vitest';
import { fromEnergySettings as household } from '../../nodes/household/browser/energy-fill';
import { fromEnergySettings as tariff } from '../../nodes/tariff/browser/energy-fill';
import { readEnergySettings } from '../../src/platform/home-assistant/energy-settings';

const settingsOf = (...energy_sources) => readEnergySettings({ energy_sources });
const grid = { type: 'grid', stat_energy_from: 'sensor.in', stat_energy_to: 'sensor.out' };
const withPower = { ...grid, stat_rate: 'sensor.power' };

it.each([
  ['a home on its own', withPower, {}, 'sensor.power', ''],
  ['a home in a neighbourhood', withPower, { neighbourhood: 'street' }, 'sensor.in', 'sensor.out'],
  ['such a home with a limit', withPower, { neighbourhood: 'street', powerLimitKw: '8' }, 'sensor.power', ''],
  ['a home without a power sensor', grid, {}, 'sensor.in', 'sensor.out'],
])('the grid sensor is filled in for %s', (_, source, values, gridEntity, gridExportEntity) => {
  expect(household(settingsOf(source), values, false).changes).toMatchObject({ gridEntity, gridExportEntity });
});

it("a household takes the home's consumption without a grid sensor, and misses a battery's node", () => {
  const battery = { type: 'battery', stat_energy_from_solar: 'sensor.a', stat_energy_to_home: 'sensor.b' };
  const { changes, remark } = household(
    settingsOf({ type: 'home', stat_energy_to: 'sensor.used' }, battery),
    {},
    false,
  );
  expect([changes, remark]).toEqual([{ loadEntity: 'sensor.used' }, expect.stringContaining('Add a battery node')]);
});

it('a tariff takes entities and fixed prices, and says when the meters differ', () => {
  expect(
    tariff(settingsOf({ ...grid, entity_energy_price: 'sensor.price', number_energy_price_export: 0 }), {}),
  ).toEqual({
    changes: { source: 'entity', priceEntity: 'sensor.price', exportSource: 'fixed', exportPrice: 0 },
    remark: '',
  });
  const { changes, remark } = tariff(
    settingsOf({ ...grid, number_energy_price: 0.3 }, { ...grid, number_energy_price: 0.2 }),
    {},
  );
  expect([changes, remark]).toEqual([
    { source: 'timetable', timetable: { importPrice: 0.3 } },
    expect.stringContaining('different prices'),
  ]);
});
