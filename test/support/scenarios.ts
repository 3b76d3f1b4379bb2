// Small made-up neighbourhoods for tests of the controller and the back-test.

import { seededRandom } from '../../src/common/random';
import { DAY_MS, HOUR_MS, MINUTE_MS } from '../../src/common/time';
import { gridCost, pricesDuring } from '../../src/tariff/logic/price-slot';

/** A Monday. */
export const START_MS = Date.parse('2026-06-01T00:00:00Z');
export const PLANNED = { strategy: 'planned', sharing: 'pooled' } as const;

export const battery = (changes = {}) => ({
  capacityKwh: 10,
  reserveKwh: 1,
  chargeKw: 5,
  dischargeKw: 5,
  chargeEfficiency: 0.95,
  dischargeEfficiency: 0.95,
  wearPerKwh: 0,
  mayChargeFromGrid: true,
  mayExport: true,
  ...changes,
});

export const isPeak = (hour) => hour % 24 >= 17 && hour % 24 < 21;
export const isNight = (hour) => hour % 24 < 6;
export const timeOfUse = (hour) => [isPeak(hour) ? 0.5 : isNight(hour) ? 0.1 : 0.25, 0.05];
export const sunKw = (peakKw) => (hour) => Math.max(0, peakKw * Math.sin((Math.PI * ((hour % 24) - 6)) / 12));

/** `priceAt` takes the hours since the start, and gives [import, export]. */
export function priceRows(priceAt, days, minutes = 60, startMs = START_MS) {
  return Array.from({ length: (days * DAY_MS) / (minutes * MINUTE_MS) }, (_, index) => {
    const [importPrice, exportPrice] = priceAt((index * minutes) / 60);
    const rowMs = startMs + index * minutes * MINUTE_MS;
    return { startMs: rowMs, endMs: rowMs + minutes * MINUTE_MS, importPrice, exportPrice };
  });
}

/** Power is a function of the hours since the start, and of the home. `noise` varies each home's load and sun. */
export function scenarioOf({
  days = 4,
  slotMinutes = 60,
  priceMinutes = 60,
  homeCount = 1,
  loadKw = (hour, _home) => (isPeak(hour) ? 2 : 0.5),
  pvKw = (_hour, _home) => 0,
  flexibleKw = (_hour, _home) => 0,
  priceAt = timeOfUse,
  noise = 0,
  seed = 1,
  startMs = START_MS,
  ...rest
}: any = {}): any {
  const random = seededRandom(seed);
  const hours = slotMinutes / 60;
  const slotCount = (days * 24) / hours;
  const series = (kwAt, home, spread) =>
    Float64Array.from({ length: slotCount }, (_, index) => {
      return kwAt(index * hours, home) * hours * (1 + spread * (2 * random() - 1));
    });
  const homes = Array.from({ length: homeCount }, (_, home) => {
    const flexibleKwh = series(flexibleKw, home, 0);
    const loadKwh = series(loadKw, home, noise).map((kwh, index) => kwh + flexibleKwh[index]);
    return { id: `home-${home + 1}`, loadKwh, pvKwh: series(pvKw, home, noise), flexibleKwh };
  });
  return {
    name: 'test',
    timeZone: 'UTC',
    currency: 'EUR',
    startMs,
    slotMs: hours * HOUR_MS,
    slotCount,
    homes,
    prices: priceRows(priceAt, days + 2, priceMinutes, startMs),
    pricesPublishedAtMinute: 13 * 60,
    battery: battery(),
    sharingFeePerKwh: 0,
    notices: [],
    ...rest,
  };
}

export function gridCostOf({ prices, startMs, slotMs }, { gridKwh }) {
  const pricesAt = (index) =>
    pricesDuring(prices, { startMs: startMs + index * slotMs, endMs: startMs + (index + 1) * slotMs })!;
  return gridKwh.reduce((total, kwh, index) => total + gridCost(pricesAt(index), kwh), 0);
}
