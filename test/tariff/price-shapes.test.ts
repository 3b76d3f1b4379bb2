import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { indexOf, PRICE_FORMATS } from '../../scripts/list-presets.mjs';
import { readPrices } from '../../src/index';
import { daySlots, expectedOf } from './formats';

const timeZone = 'Europe/Madrid';
const iso = (time) => time.toISO({ suppressMilliseconds: true });
const mapOf = (slots, keyOf, scale = 1) =>
  Object.fromEntries(slots.map((s, index) => [keyOf(s, index, slots), Number((s.perMwh * scale).toFixed(6))]));
const byTime = (slots, scale = 1) => mapOf(slots, (s) => iso(s.start), scale);
const hourKey = (prefix) => (s, index, slots) =>
  `${prefix}${s.start.toFormat('HH')}h${slots[index - 1]?.start.hour === s.start.hour ? '_d' : ''}`;
const read = (state, attributes, now, unit = '€/kWh') =>
  readPrices({
    state: { entity_id: 'sensor.price', state, attributes: { unit_of_measurement: unit, ...attributes } },
    now,
    timeZone,
  });

/** Each gives the attributes for two days. */
const SHAPES = {
  "OMIE custom's maps": (a, b) => ({ today_average: 1, today_hours: byTime(a), tomorrow_hours: byTime(b) }),
  'an attribute for each time': (a, b) => byTime([...a, ...b], 1e-3),
  "PVPC's attribute for each hour": (a, b) => ({
    max_price: 9,
    next_best_at: [1, 2],
    ...mapOf(a, hourKey('price_'), 1e-3),
    ...mapOf(b, hourKey('price_next_day_'), 1e-3),
  }),
  'hours counted from one': (a, b) => ({
    today: mapOf(a, (_, i) => `hour_${i + 1}`),
    tomorrow: mapOf(b, (_, i) => `hour_${i + 1}`),
  }),
  'bare numbers for each day': (a, b) => ({
    today: a.map((s) => s.perMwh / 10),
    tomorrow: b.map((s) => s.perMwh / 10),
  }),
  'pairs with epoch times': (a, b) => ({ series: [...a, ...b].map((s) => [+s.start, s.perMwh]) }),
  'rows with several numbers': (a, b) => ({
    prices: [...a, ...b].map((s) => ({
      validTo: iso(s.end),
      startsAt: iso(s.start),
      energy: 0.01,
      score: s.perMwh,
      total: s.perMwh / 1000,
      net_price: s.perMwh / 1210,
    })),
  }),
  'days named in another language': (a, b) => ({ heute: byTime(a, 0.1), morgen: byTime(b, 0.1), co2: byTime(a, 3) }),
  'rows under a key, with a nested amount': (a, b) => ({
    data: { slots: [...a, ...b].map((s) => ({ at: +s.start / 1000, cost: { amount: s.perMwh * 100 } })) },
  }),
  'a known list in cents, under a state in euros': (a, b) => ({
    prices: [...a, ...b].map((s) => ({ start: iso(s.start), price: s.perMwh / 10 })),
  }),
};

describe('prices by their shape', () => {
  describe.each(Object.keys(SHAPES))('%s', (shape) => {
    it.each([
      ['2026-06-01', '2026-06-02'],
      ['2026-03-28', '2026-03-29'],
      ['2026-10-25', '2026-10-26'],
    ])('are read for %s and %s, in the scale of the state', (...dates) => {
      const [a, b] = dates.map((date) => daySlots(date, timeZone, 60));
      const now = +a[10].start + 20 * 60_000;
      expect(read(a[10].perMwh / 1000, SHAPES[shape](a, b), now)).toEqual(expectedOf([...a, ...b]));
      if (!shape.includes('known'))
        expect(read(a[10].perMwh, SHAPES[shape](a, b), now, '€/MWh')).toEqual(expectedOf([...a, ...b]));
    });
  });

  const day = daySlots('2026-06-01', timeZone, 15);
  const now = +day[41].start + 60_000;

  it.each([
    ['is rounded', (day[41].perMwh / 1000).toFixed(2)],
    ['still shows the slot before', day[40].perMwh / 1000],
    ["is the hour's mean", day.slice(40, 44).reduce((total, s) => total + s.perMwh, 0) / 4000],
  ])('are confirmed by a state that %s', (_, state) => {
    expect(read(state, { hours: byTime(day) }, now)).toEqual(expectedOf(day));
  });

  it('are read when they begin with the next slot', () => {
    expect(read(day[42].perMwh / 900, { coming: byTime(day.slice(42), 0.1) }, now)).toEqual(expectedOf(day.slice(42)));
  });

  it('are read at a price of zero only if they look like prices as they are', () => {
    const free = day.with(41, { ...day[41], perMwh: 0 });
    expect(read(0, { hours: byTime(free) }, now, '€/MWh')).toEqual(expectedOf(free));
    expect(() => read(0, { hours: byTime(free) }, now)).toThrow('confirms none');
  });

  it('take "today" for the day on which the state was written', () => {
    const attributes = { unit_of_measurement: '€/MWh', today: day.map((s) => s.perMwh) };
    const state = { state: day[95].perMwh, attributes, last_updated: iso(day[95].start) };
    expect(readPrices({ state, now: +day[95].end + 60_000, timeZone })).toEqual(expectedOf(day));
  });

  it('are refused when the state is another price than any in the list', () => {
    expect(() => read(0.777, { hours: byTime(day) }, now)).toThrow('its state 0.777 confirms none');
  });
});

it('every price format is in the index', () => {
  expect(readFileSync(`${PRICE_FORMATS}/index.ts`, 'utf8')).toBe(indexOf(PRICE_FORMATS));
});
