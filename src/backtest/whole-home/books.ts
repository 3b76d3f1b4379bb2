// Meters the simulated site, and settles it as the coordinator's accounts would.
import { createTally } from '../../billing/logic/bookkeeper/tally';
import { roundTo } from '../../common/numbers';
import { HOUR_MS, MINUTE_MS, type Slot } from '../../common/time';
import { gridCost, type Prices, pricesDuring } from '../../tariff/logic/price-slot';
import { peakTariffOf } from '../../tariff/peak-settings';
import { cyclesOf } from '../backtest';
import type { Scenario } from '../scenario';
import { createPeakMeter } from './peak-charges';
import type { Run, WholeHomeSeries } from './result';
import type { SimulatedSite } from './site';

const MICROS = 1e6;
/** A power sensor shows whole watts. */
const LIMIT_TOLERANCE_KW = 0.01;

export interface Books {
  /** The coordinator's latest value of stored energy, which prices what homes take from the battery. */
  storedValuePerKwh?: number | undefined;
  /** Moves the site on at its present powers, and counts them. The time must not pass its `nextChangeMs`. */
  advance(toMs: number): void;
  result(): Run;
}

function emptySeries({ slotCount, wholeHome }: Scenario): WholeHomeSeries {
  const column = (): Float64Array => new Float64Array(slotCount);
  return {
    ...{ servedKwh: column(), batteryKwh: column(), storedKwh: column(), gridKwh: column(), cost: column() },
    applianceKwh: new Map(wholeHome?.appliances.map(({ preset }) => [preset, column()])),
  };
}

function addTo(column: Float64Array, index: number, value: number): void {
  column[index] = (column[index] as number) + value;
}

export function openBooks(scenario: Scenario, site: SimulatedSite): Books {
  const { startMs, slotMs, currency, shares, importLimitKw = Number.POSITIVE_INFINITY } = scenario;
  const { homes, battery } = site;
  const tally = createTally({
    currency,
    feePerSharedKwh: scenario.sharingFeePerKwh,
    wearPerKwh: scenario.battery?.wearPerKwh ?? 0,
    members: homes.map(({ id }) => ({ id, name: id, share: shares?.[id] ?? 1 })),
  });
  const bookingMs = (slotMs % (15 * MINUTE_MS) === 0 ? 15 : 5) * MINUTE_MS;
  const series = emptySeries(scenario);
  const aloneCosts = new Float64Array(homes.length);
  const netKwh = new Float64Array(homes.length);
  const bookingFrom = (fromMs: number) => {
    const slot = { startMs: fromMs, endMs: fromMs + bookingMs };
    const prices = pricesDuring(scenario.prices, slot) as Prices;
    return { slot, ...prices, batteryChargedWh: 0, batteryDischargedWh: 0, site: { importWh: 0, exportWh: 0 } };
  };
  let booking = bookingFrom(startMs);
  let [peakKw, overLimitMs, peakCharge] = [0, 0, 0];
  const peakTariff = scenario.wholeHome?.capacityTariff && peakTariffOf(scenario.wholeHome.capacityTariff);
  const openPeakMeter = () => peakTariff && createPeakMeter(peakTariff, site.period, scenario.timeZone);
  const [peakMeter, alonePeakMeter] = [openPeakMeter(), openPeakMeter()];

  function book(index: number): void {
    const { site: amounts } = tally.addSlot({ ...booking, storedValuePerKwh: books.storedValuePerKwh }, netKwh);
    addTo(series.cost, index, (amounts.gridMicros + amounts.feeMicros + amounts.wearMicros) / MICROS);
    netKwh.fill(0);
    booking = bookingFrom(booking.slot.endMs);
  }

  const books: Books = {
    advance(toMs) {
      const span: Slot = { startMs: site.nowMs, endMs: toMs };
      if (span.endMs <= span.startMs) return;
      const hours = (span.endMs - span.startMs) / HOUR_MS;
      const index = Math.floor((span.startMs - startMs) / slotMs);
      const batteryKw = battery?.kw ?? 0;
      const gridKw = site.netKw() + batteryKw;
      let isOver = gridKw > importLimitKw + LIMIT_TOLERANCE_KW;
      homes.forEach((home, position) => {
        const kw = home.netKw();
        addTo(netKwh, position, kw * hours);
        addTo(aloneCosts, position, gridCost(booking, kw * hours));
        addTo(series.servedKwh, index, (kw + home.pvKw) * hours);
        for (const load of home.loads)
          addTo(series.applianceKwh.get(load.appliance.preset) as Float64Array, index, load.kw * hours);
        isOver ||= kw + (site.isBatteryBehindFuse ? batteryKw : 0) > site.powerLimitKw + LIMIT_TOLERANCE_KW;
      });
      addTo(series.batteryKwh, index, batteryKw * hours);
      addTo(series.gridKwh, index, gridKw * hours);
      booking[batteryKw > 0 ? 'batteryChargedWh' : 'batteryDischargedWh'] += 1000 * Math.abs(batteryKw) * hours;
      booking.site[gridKw > 0 ? 'importWh' : 'exportWh'] += 1000 * Math.abs(gridKw) * hours;
      peakKw = Math.max(peakKw, gridKw);
      if (peakMeter && alonePeakMeter) {
        const charge = peakMeter.add(span, gridKw);
        peakCharge += charge;
        addTo(series.cost, index, charge);
        addTo(aloneCosts, 0, alonePeakMeter.add(span, site.netKw()));
      }
      if (isOver) overLimitMs += span.endMs - span.startMs;
      site.advance(toMs);
      series.storedKwh[index] = battery?.storedKwh ?? 0;
      if (span.endMs >= booking.slot.endMs) book(index);
    },
    result() {
      const bills = tally.bills();
      const withPeak = (amount: number): number => (peakMeter ? roundTo(amount + peakCharge, bills.decimals) : amount);
      const totals = homes.flatMap(({ loads }) => loads.map((load) => load.totals));
      const total = (key: keyof (typeof totals)[number]): number => totals.reduce((all, each) => all + each[key], 0);
      return {
        cost: withPeak(bills.site.total),
        homes: bills.homes.map(({ id, bill }, position) => ({
          id,
          alone: aloneCosts[position] as number,
          bill: withPeak(bill),
        })),
        series,
        ...{ jobs: total('jobs'), lateJobs: total('lateJobs'), unmetKwh: total('unmetKwh') },
        peakKw,
        peakCharge: peakMeter && peakCharge,
        overLimitMinutes: overLimitMs / MINUTE_MS,
        batteryCycles: cyclesOf(scenario, series),
      };
    },
  };
  return books;
}
