import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { readPrices } from '../../src/index';
import { daySlots, expectedOf, FORMATS } from './formats';

const FOLDER = join(__dirname, '../fixtures/price-entities');
const timeZone = 'Europe/Amsterdam';
const read = (input) => readPrices({ now: '2026-06-01T10:07:00Z', timeZone, ...input });
const entity = (state, attributes) => ({ state: { entity_id: 'sensor.price', state, attributes } });

describe('readPrices', () => {
  it.each(readdirSync(FOLDER))('reads %s as expected', (file) => {
    const { expected, ...input } = JSON.parse(readFileSync(join(FOLDER, file), 'utf8'));
    expect(readPrices(input)).toEqual(expected);
  });

  describe.each(Object.keys(FORMATS))('%s', (format) => {
    it.each([
      ['2026-03-29', 60, 23],
      ['2026-10-25', 60, 25],
      ['2026-03-29', 15, 92],
      ['2026-10-25', 15, 100],
    ])('gives %s, in slots of %i minutes, its %i rows', (date, minutes, count) => {
      const slots = daySlots(date, timeZone, minutes);
      expect(slots).toHaveLength(count);
      expect(read(FORMATS[format](slots))).toEqual(expectedOf(slots));
    });

    it.each([
      [60, 15],
      [15, 60],
    ])('follows a market that moves from %i to %i minutes, and stretches no row over a gap', (before, after) => {
      const whole = [...daySlots('2026-09-30', timeZone, before), ...daySlots('2026-10-01', timeZone, after)];
      const slots = whole.filter((_, index) => ![1, 5, 6, 7, whole.length - 2].includes(index));
      expect(read(FORMATS[format](slots))).toEqual(expectedOf(slots));
    });

    it.each([
      ['Europe/London', '2026-10-25', 30],
      ['Europe/Helsinki', '2026-03-29', 15],
      ['Australia/Adelaide', '2026-04-05', 5],
      ['Australia/Adelaide', '2026-10-04', 60],
    ])('reads %s on %s in slots of %i minutes, with nulls and with numbers as text', (zone, date, minutes) => {
      const slots = daySlots(date, zone, minutes);
      const isNull = (index) => [0, 3, 4, slots.length - 1].includes(index);
      const blanked = slots.map((slot, index) => (isNull(index) ? { ...slot, perMwh: Number.NaN } : slot));
      const asText = (_key, value) => (Number.isFinite(value) ? String(value) : value);
      const input = JSON.parse(JSON.stringify(FORMATS[format](blanked), asText));
      expect(read({ ...input, timeZone: zone })).toEqual(expectedOf(slots.filter((_, index) => !isNull(index))));
    });
  });

  it('sorts rows, and lets a price win over a null for the same instant', () => {
    const prices = [
      { time: '2026-06-01 11:00:00+02:00', price: null },
      { time: '2026-06-01 10:00:00+02:00', price: 0 },
      { time: '2026-06-01 09:00:00+00:00', price: 0.2 },
      { time: '2026-06-01 12:00:00+02:00', price: '' },
    ];
    expect(read(entity('1', { prices }))).toEqual([
      { start: '2026-06-01T08:00:00.000Z', end: '2026-06-01T09:00:00.000Z', pricePerKWh: 0 },
      { start: '2026-06-01T09:00:00.000Z', end: '2026-06-01T10:00:00.000Z', pricePerKWh: 0.2 },
    ]);
  });

  it.each([
    ['after a gap at midnight', timeZone, ['30T20:45', '30T21:00', '30T22:00'], [15, 15, 15]],
    [
      'on a day that has both lengths',
      'Europe/Helsinki',
      ['29T21:30', '29T21:45', '29T22:00', '29T23:00', '30T00:00'],
      [15, 15, 60, 60, 60],
    ],
  ])('makes the last row as long as the one before it, %s', (_, zone, starts, minutes) => {
    const prices = starts.map((start) => ({ time: `2026-09-${start}Z`, price: 1 }));
    const rows = read({ ...entity('1', { prices }), timeZone: zone });
    expect(rows.map(({ start, end }) => (Date.parse(end) - Date.parse(start)) / 60_000)).toEqual(minutes);
  });

  it('takes a time without an offset as local', () => {
    expect(read(entity('1', { prices: [{ time: '2026-06-01 12:00:00', price: 1 }] }))[0]?.start).toBe(
      '2026-06-01T10:00:00.000Z',
    );
  });

  it.each([
    ['lists that are null', entity('1.2', { unit_of_measurement: 'DKK/kWh', raw_today: null, raw_tomorrow: null })],
    ['an error row', entity('0.2', { unit_of_measurement: '€/kWh', prices: [{ error: 'Timed out' }] })],
    ['an unavailable entity', entity('unavailable', { unit_of_measurement: '€/kWh' })],
    ["Amber's forecast sensor without a forecast", entity('unknown', { unit_of_measurement: '$/kWh' })],
    [
      'an Octopus event that has never fired',
      { state: { entity_id: 'event.x_next_day_rates', state: 'unknown', attributes: {} } },
    ],
    ['a Tibber account without a home', { actionResponse: { prices: {} } }],
  ])('finds no price in %s', (_, input) => {
    expect(read(input)).toEqual([]);
  });

  it.each([
    ['EUR/kWh', 28.7],
    ['p/kWh', 0.287],
    ['GBp/kWh', 0.287],
    ['US¢/kWh', 0.287],
    ['€-Cent/kWh', 0.287],
    ['centimes/kWh', 0.287],
    ['SEK öre/kWh', 0.287],
    ['c€/kWh', 0.287],
    ['C$/kWh', 28.7],
    ['Kč/kWh', 28.7],
    ['lei/kWh', 28.7],
    ['EUR/MWh', 0.0287],
    ['€', 28.7],
  ])('gives a sensor with only a current price in %s the running quarter of an hour', (unit, pricePerKWh) => {
    expect(read(entity('28.7', { unit_of_measurement: unit }))).toEqual([
      { start: '2026-06-01T10:00:00.000Z', end: '2026-06-01T10:15:00.000Z', pricePerKWh },
    ]);
  });

  it("picks the entity's own area or home, and does not guess", () => {
    const rows = (price) => [{ start: '2026-06-01T10:00:00+00:00', end: '2026-06-01T11:00:00+00:00', price }];
    const areas = { SE3: rows(30), SE4: rows(40) };
    expect(
      read({ state: { entity_id: 'sensor.nord_pool_se4_current_price' }, actionResponse: areas })[0]?.pricePerKWh,
    ).toBe(0.04);
    const homes = { prices: { Home: rows(1), 'Summer home': rows(2) } };
    expect(read({ ...entity('2', { app_nickname: 'Summer home' }), actionResponse: homes })[0]?.pricePerKWh).toBe(2);
    expect(() => read({ actionResponse: areas })).toThrow('SE3, SE4');
  });

  it.each([
    [
      entity('0.2', { unit_of_measurement: '€/kWh', hourly: [{ at: 1, cost: 2 }] }),
      'unit_of_measurement, hourly (at, cost)',
    ],
    [entity('0.2', { raw_today: [{ at: 1, cost: 2 }], raw_tomorrow: [] }), 'raw_today (at, cost), raw_tomorrow'],
    [entity('on', { colour: 'red' }), 'Keys found: colour'],
    [entity('21', { colour: 'red' }), 'no unit'],
    [entity('21', { unit_of_measurement: 'kWh' }), 'the unit "kWh"'],
    [entity('21', { unit_of_measurement: '°C' }), 'the unit "°C"'],
    [entity('21', { unit_of_measurement: 'gCO2eq/kWh' }), 'the unit "gCO2eq/kWh"'],
    [entity('21', { unit_of_measurement: 'EUR/m³' }), 'the unit "EUR/m³"'],
    [entity('1', { prices: [{ time: 'noon', price: 1 }] }), '"noon"'],
    [entity('1', { prices: Array(10_001).fill({ time: 'noon', price: 1 }) }), '10000 is the most'],
    [{ actionResponse: { tariffs: [{ when: 1 }] } }, 'tariffs (when)'],
    [{}, 'neither'],
    [{ ...entity('1', {}), timeZone: 'Mars/Base' }, 'Mars/Base'],
  ])('says what it found in input that it cannot read (%#)', (input, text) => {
    expect(() => read(input)).toThrow(text);
  });
});
