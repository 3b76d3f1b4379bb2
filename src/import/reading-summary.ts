// What an import read, in a few lines that a person can hold against a bill.
import { DateTime } from 'luxon';
import { sum } from '../common/numbers';
import { DAY_MS, HOUR_MS, MINUTE_MS } from '../common/time';
import type { PriceSlot } from '../tariff/logic/price-slot';
import { counted, quotedName } from './messages';
import type { ImportedHome } from './meters/combine';
import type { Meter } from './meters/meter';
import type { SlotGrid } from './series/slots';
import { zoneClock } from './time/zones';

const YEAR_MS = 365 * DAY_MS;

const local = (timeMs: number, zone: string): string =>
  DateTime.fromMillis(timeMs, { zone }).toFormat('yyyy-MM-dd HH:mm');
const kwhText = (kwh: number, maximumFractionDigits = 1): string =>
  `${kwh.toLocaleString('en-US', { maximumFractionDigits })} kWh`;

export function describePeriod({ startMs, slotMs, slotCount }: SlotGrid, zone: string): string {
  const slots = `${counted(slotCount, 'slot')} of ${slotMs / MINUTE_MS} minutes`;
  return `${local(startMs, zone)} to ${local(startMs + slotCount * slotMs, zone)}, ${slots}`;
}

/** The hour of the day with most energy, and the single hour with most. A wrong zone shows in the one, a wrong unit in the other. */
function busiestHours(values: Float64Array, { startMs, slotMs }: SlotGrid, zone: string): string {
  const clock = zoneClock(zone);
  const byHourOfDay = new Float64Array(24);
  let hour = { startMs, kwh: 0 };
  let highest = hour;
  values.forEach((kwh, slot) => {
    const timeMs = startMs + slot * slotMs;
    const clockMs = clock.clockAt(timeMs);
    const hourOfDay = Math.floor((clockMs % DAY_MS) / HOUR_MS);
    byHourOfDay[hourOfDay] = (byHourOfDay[hourOfDay] as number) + kwh;
    if (clockMs % HOUR_MS < slotMs) hour = { startMs: timeMs, kwh: 0 };
    hour.kwh += kwh;
    if (hour.kwh > highest.kwh) highest = hour;
  });
  const usual = String(byHourOfDay.indexOf(Math.max(...byHourOfDay))).padStart(2, '0');
  return `usually from ${usual}:00, and at most ${kwhText(highest.kwh, 2)} from ${local(highest.startMs, zone)}`;
}

export function describeHome(home: ImportedHome & { meters: Meter[] }, zone: string): string[] {
  const [loadKwh, pvKwh] = [sum(home.loadKwh), sum(home.pvKwh)];
  const years = (home.slotCount * home.slotMs) / YEAR_MS;
  return [
    `Imported ${quotedName(home.id)}: ${describePeriod(home, zone)}`,
    ...home.meters.map(({ role, name, readAs }) => `  ${role.padEnd(18)}${quotedName(name)} (${readAs})`),
    `  Load ${kwhText(loadKwh)}, PV ${kwhText(pvKwh)}`,
    `  In a year at this rate: load ${kwhText(loadKwh / years, 0)}, PV ${kwhText(pvKwh / years, 0)}`,
    ...(loadKwh > 0 ? [`  Busiest hour: ${busiestHours(home.loadKwh, home, zone)}`] : []),
    ...(pvKwh > 0 ? [`  Sunniest hour: ${busiestHours(home.pvKwh, home, zone)}`] : []),
  ];
}

export function describePrices(prices: PriceSlot[], currency: string): string {
  const totalMs = sum(prices.map(({ startMs, endMs }) => endMs - startMs));
  const shown = (price: number): number => Number(price.toFixed(4));
  const mean = (side: 'importPrice' | 'exportPrice'): number =>
    shown(sum(prices.map((row) => row[side] * (row.endMs - row.startMs))) / totalMs);
  const sorted = Float64Array.from(prices, ({ importPrice }) => importPrice)
    .sort()
    .map(shown);
  const range = sorted[0] === sorted.at(-1) ? '' : ` on average (${sorted[0]} to ${sorted.at(-1)})`;
  return `A kWh costs ${mean('importPrice')} ${currency}${range}, and an exported one earns ${mean('exportPrice')}`;
}
