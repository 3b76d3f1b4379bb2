// Each action takes and answers what its integration's source does in Home Assistant 2026.12.
import { expect, it } from 'vitest';
import { HOUR_MS, MINUTE_MS } from '../../src/common/time';
import { daySlots } from './formats';
import { currentOnly, madeBy, setUp, today, tomorrow, ZONE } from './rig';

const spaced = (time) => time.toUTC().toISO({ suppressMilliseconds: true }).replace('T', ' ').replace('Z', '+00:00');
const rows = (slots) => slots.map((s) => ({ start: s.start.toISO(), end: s.end.toISO(), price: s.perMwh / 1000 }));
const stamped = (slots) => slots.map((s) => ({ timestamp: spaced(s.start), price: s.perMwh / 1000 }));
const day = (date, minutes = 60) => daySlots(date, ZONE, minutes);
const both = [...today, ...tomorrow];
const DAY = { config_entry: 'entry', start: '2026-06-01', end: '2026-06-01' };

it.each([
  [
    'omie.get_prices_for_date',
    'pt_spot_price',
    { date: '2026-06-01', countries: ['pt'] },
    ({ date }) => ({ pt: rows(day(date)) }),
  ],
  [
    'zonneplan.get_electricity_prices',
    'u_current_electricity_price',
    { config_entry: 'entry', interval: 'hour' },
    () => ({ prices: rows(both) }),
  ],
  [
    'zonneplan.get_electricity_prices',
    'u_current_quarter_hour_electricity_price',
    { config_entry: 'entry', interval: 'quarter' },
    () => ({ prices: rows(both) }),
  ],
  [
    'energyzero.get_energy_prices',
    'e_today_energy_current_hour_price',
    { ...DAY, incl_vat: true },
    ({ start }) => ({ prices: stamped(day(start)) }),
  ],
  [
    'energyzero.get_energy_prices',
    'e_today_energy_all_in_current_price',
    { ...DAY, incl_vat: true, price_type: 'all_in' },
    ({ start }) => ({ prices: rows(day(start)) }),
  ],
  [
    'easyenergy.get_energy_usage_prices',
    'e_today_energy_usage_current_hour_price',
    { ...DAY, incl_vat: true },
    ({ start }) => ({ prices: stamped(day(start)) }),
  ],
  [
    'easyenergy.get_energy_return_prices',
    'e_today_energy_return_current_hour_price',
    DAY,
    ({ start }) => ({ prices: stamped(day(start)) }),
  ],
  [
    'green_planet_energy.get_prices',
    'gpe_current_price',
    { config_entry_id: 'entry', hours: 24 },
    () => ({ prices: rows(both), hours_requested: 24 }),
  ],
])('%s gives the coming prices of %s', async (action, uniqueId, data, respond) => {
  const { ahead, house, host, codes } = await setUp({}, (house) => {
    currentOnly(house, 0.139);
    madeBy(house, action.split('.')[0], uniqueId);
    house.onAction(action, (call) => respond(call.data), 'always');
  });
  expect(house.calls[0].data).toEqual(data);
  await host.clock.advance(3 * HOUR_MS);
  expect([ahead().map((row) => row.importPrice), codes()]).toEqual([both.slice(13).map((s) => s.perMwh / 1000), []]);
});

it("takes EnergyZero's quarter-hourly prices once its sensor shows one", async () => {
  const { ahead, host } = await setUp({}, (house) => {
    currentOnly(house, day('2026-06-01', 15)[40].perMwh / 1000);
    madeBy(house, 'energyzero', 'e_today_energy_current_hour_price');
    house.onAction(
      'energyzero.get_energy_prices',
      ({ data }) => ({ prices: rows(day(data.start, data.interval === 'quarter' ? 15 : 60)) }),
      'always',
    );
  });
  await host.clock.advance(16 * MINUTE_MS);
  expect(ahead().map((row) => row.importPrice)).toEqual(
    day('2026-06-01', 15)
      .slice(41)
      .map((s) => s.perMwh / 1000),
  );
});

it("puts ecosmart's spot price, in cents, before its forecast", async () => {
  const { ahead, house } = await setUp({}, (house) => {
    house.setState('sensor.price', 50, { unit_of_measurement: 'c/kWh' });
    madeBy(house, 'ecosmart');
    const forecasts = today
      .slice(10)
      .map((s) => ({ start_time: s.start.toISO(), price: s.perMwh / 10, price_excl_gst: 1 }));
    house.onAction('ecosmart.get_forecasts', () => ({ forecasts }), 'always');
  });
  expect(house.calls[0].data).toEqual({ device_id: 'device' });
  expect(
    ahead()
      .slice(0, 3)
      .map((row) => row.importPrice),
  ).toEqual([0.5, 0.139, 0.176]);
});

it("reads Teslemetry's tariff from its calendar", async () => {
  const event = (from, to, summary) => ({ start: today[from].start.toISO(), end: today[to].start.toISO(), summary });
  const events = [
    event(7, 16, 'Off peak: 0.12/kWh'),
    event(16, 21, 'On peak: 0.48/kWh'),
    event(21, 23, 'Other: Unknown Price'),
  ];
  const { ahead, codes, host } = await setUp({ priceEntity: 'calendar.buy' }, (house) => {
    house.setState('calendar.buy', 'on', { message: events[0].summary });
    madeBy(house, 'teslemetry');
    house.onAction('calendar.get_events', ({ entityId }) => ({ [entityId]: { events } }), 'always');
  });
  await host.clock.advance(MINUTE_MS);
  expect([ahead().map((row) => row.importPrice), codes()]).toEqual([[0.12, 0.48], []]);
});
