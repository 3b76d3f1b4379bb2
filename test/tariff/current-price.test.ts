import { expect, it } from 'vitest';
import { DAY_MS, HOUR_MS, MINUTE_MS } from '../../src/common/time';
import { currentOnly, setUp, today } from './rig';

it('says that a sensor has no coming prices, until its price proves flat', async () => {
  const { host, codes, ahead } = await setUp({}, currentOnly);
  await host.clock.advance(MINUTE_MS);
  expect([codes(), ahead().length]).toEqual([['no-coming-prices'], 1]);
  await host.clock.advance(DAY_MS);
  expect([codes(), ahead().length]).toEqual([[], 1]);
});

it('drops a price whose own span has ended, and takes the next', async () => {
  const show = (house, price, { start, end }) =>
    house.setState('sensor.price', price, {
      unit_of_measurement: '$/kWh',
      start_time: start.toISO(),
      end_time: end.toISO(),
    });
  const { host, house, codes, ahead } = await setUp({}, (house) => show(house, -0.5, today[10]));
  await host.clock.advance(HOUR_MS + MINUTE_MS);
  expect(ahead()).toMatchObject([{ isEstimated: true }]);
  await host.clock.advance(5 * MINUTE_MS);
  expect([ahead(), codes()]).toEqual([[], ['price-expired']]);
  show(house, 0.3, today[11]);
  expect(ahead()).toMatchObject([{ importPrice: 0.3 }]);
});

it.each([
  ["a market's price that has stopped moving is dropped", (hour) => 0.1 + hour / 100, 0, 'price-expired'],
  ['a time-of-use price may stand for long', (hour) => (hour < 6 ? 0.1 : 0.3), 1, 'no-coming-prices'],
])('%s', async (_, priceAt, count, code) => {
  const { host, house, codes, ahead } = await setUp({}, currentOnly);
  for (let hour = 0; hour < 12; hour++) {
    currentOnly(house, priceAt(hour));
    await host.clock.advance(HOUR_MS);
  }
  await host.clock.advance(3 * HOUR_MS);
  expect([ahead().length, codes()]).toEqual([count, [code]]);
  currentOnly(house, 0.5);
  expect(ahead()).toMatchObject([{ importPrice: 0.5 }]);
});

it('keeps the scale of a list while the price is zero', async () => {
  const show = (house, state, slots) =>
    house.setState('sensor.price', state, {
      unit_of_measurement: '€/kWh',
      cents: Object.fromEntries(slots.map((s) => [s.start.toISO(), s.perMwh / 10])),
    });
  const { host, house, codes, ahead } = await setUp({}, (house) => show(house, 0.139, today.slice(0, 12)));
  await host.clock.advance(90 * MINUTE_MS);
  show(house, 0, today.with(11, { ...today[11], perMwh: 0 }));
  await host.clock.advance(MINUTE_MS);
  expect([ahead().map((row) => row.importPrice), codes()]).toEqual([
    [0, ...today.slice(12).map((s) => s.perMwh / 1000)],
    [],
  ]);
});
