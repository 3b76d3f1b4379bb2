// Whole days in each integration's format, written from its description and not from the reader.
import { DateTime } from 'luxon';

/** The slots of one local day, with prices that are whole tenths of a cent. */
export function daySlots(date, zone, minutes) {
  const midnight = DateTime.fromISO(date, { zone });
  const count = midnight.plus({ days: 1 }).diff(midnight, 'minutes').minutes / minutes;
  return Array.from({ length: count }, (_, index) => {
    const start = midnight.plus({ minutes: index * minutes });
    return { start, end: start.plus({ minutes }), perMwh: ((index * 37) % 211) - 20 };
  });
}

export const expectedOf = (slots) =>
  slots.map(({ start, end, perMwh }) => ({
    start: start.toUTC().toISO(),
    end: end.toUTC().toISO(),
    pricePerKWh: perMwh / 1000,
  }));

const local = (time) => time.toISO({ suppressMilliseconds: true });
const spaced = (time) => local(time).replace('T', ' ');
const utc = (time) => local(time.toUTC()).replace('Z', '+00:00');
const sensor = (unit, attributes) => ({
  state: { entity_id: 'sensor.price', state: '0.5', attributes: { unit_of_measurement: unit, ...attributes } },
});
const epex = (unit, key, perUnit) => (slots) =>
  sensor(unit, {
    data: slots.map((s) => ({ start_time: local(s.start), end_time: local(s.end), [key]: s.perMwh / perUnit })),
  });
const nordPool =
  (unit, perUnit, more = {}) =>
  (slots) =>
    sensor(unit, {
      raw_today: slots.map((s) => ({ start: local(s.start), end: local(s.end), value: s.perMwh / perUnit })),
      raw_tomorrow: [],
      ...more,
    });
const energi =
  (unit, perUnit, more = {}) =>
  (slots) =>
    sensor(unit, {
      raw_today: slots.map((s) => ({ hour: local(s.start), price: s.perMwh / perUnit })),
      raw_tomorrow: null,
      forecast: [{ hour: local(slots.at(-1).end), price: 9 }],
      ...more,
    });
const entsoe = (unit, perUnit) => (slots) => {
  const rows = slots.map((s) => ({ time: spaced(s.start), price: s.perMwh / perUnit }));
  return sensor(unit, {
    prices_today: rows,
    prices_tomorrow: [],
    prices: slots.map((s, index) => ({ ...rows[index], time: spaced(s.start.toUTC()) })),
  });
};
const tibber = (timeOf) => (slots) => ({
  ...sensor('EUR/kWh', {}),
  actionResponse: { prices: { Home: slots.map((s) => ({ start_time: timeOf(s.start), price: s.perMwh / 1000 })) } },
});
const amberRows = (slots) =>
  slots.map((s) => ({
    start_time: utc(s.start.plus({ seconds: 1 })),
    end_time: utc(s.end),
    per_kwh: s.perMwh / 1000,
    spot_per_kwh: 7,
  }));

export const FORMATS = {
  'Nord Pool custom': nordPool('NOK/kWh', 1000),
  'Nord Pool custom per MWh': nordPool('EUR/MWh', 1),
  'Nord Pool custom per Wh': nordPool('EUR/Wh', 1e6),
  'Nord Pool custom in cents': nordPool('c/kWh', 10, { price_in_cents: true, currency: 'EUR', unit: 'kWh' }),
  'Nord Pool custom in øre per MWh': nordPool('Øre/MWh', 0.01, { price_in_cents: true }),
  'Nord Pool core': (slots) => ({
    ...sensor('EUR/kWh', {}),
    actionResponse: { NL: slots.map((s) => ({ start: utc(s.start), end: utc(s.end), price: s.perMwh })) },
  }),
  Tibber: tibber((time) => time.toISO()),
  'Tibber with a space for the T': tibber(spaced),
  Octopus: (slots) => ({
    state: {
      entity_id: 'event.octopus_energy_electricity_1_2_current_day_rates',
      state: '2026-01-01T00:00:00.000+00:00',
      attributes: {
        rates: slots.map((s) => ({ start: local(s.start), end: local(s.end), value_inc_vat: s.perMwh / 1000 })),
      },
    },
  }),
  'ENTSO-E': entsoe('€/kWh', 1000),
  'ENTSO-E per MWh': entsoe('€/MWh', 1),
  "ENTSO-E's action": (slots) => ({
    actionResponse: { prices: slots.map((s) => ({ timestamp: local(s.start), price: s.perMwh / 1000 })) },
  }),
  'EPEX Spot': epex('€/kWh', 'price_per_kwh', 1000),
  'EPEX Spot 2 in EUR/MWh': epex('EUR/MWh', 'price_eur_per_mwh', 1),
  'EPEX Spot 2 in cents': epex('ct/kWh', 'price_ct_per_kwh', 10),
  'EPEX Spot 2 in GBP/MWh': epex('GBP/MWh', 'price_gbp_per_mwh', 1),
  'EPEX Spot 2 in pence': epex('pence/kWh', 'price_pence_per_kwh', 10),
  'Energi Data Service': energi('DKK/kWh', 1000),
  'Energi Data Service in cents': energi('¢/kWh', 10, { use_cent: true }),
  Amber: (slots) => sensor('$/kWh', { forecasts: amberRows(slots), channel_type: 'general' }),
  "Amber's action": (slots) => ({ actionResponse: { forecasts: amberRows(slots) } }),
  'Zonneplan custom': (slots) =>
    sensor('€/kWh', {
      forecast: slots.map((s) => ({
        datetime: utc(s.start),
        electricity_price: s.perMwh * 1e4,
        electricity_price_excl_tax: 1,
      })),
    }),
  'Zonneplan custom, newer': (slots) =>
    sensor('€/kWh', {
      forecast: slots.map((s) => ({
        start_date: local(s.start),
        end_date: local(s.end),
        price_tax_included: { amount: s.perMwh * 1e4 },
      })),
    }),
  'OMIE core': (slots) => ({
    state: { entity_id: 'sensor.omie_portugal_spot_price' },
    actionResponse: {
      es: [],
      pt: slots.map((s) => ({ start: local(s.start), end: local(s.end), price: s.perMwh / 1000 })),
    },
  }),
  easyEnergy: (slots) => ({
    actionResponse: { prices: slots.map((s) => ({ timestamp: spaced(s.start), price: s.perMwh / 1000 })) },
  }),
  'Frank Energie': (slots) =>
    sensor('€/kWh', {
      prices: [
        ...slots.map((s) => ({ from: local(s.start), till: local(s.end), price: s.perMwh / 1000 })),
        { message: 'No prices for tomorrow.' },
      ],
    }),
};
