// The peak to plan against: the one at which the month's charge and its energy together cost least.
import { sum } from '../../common/numbers';
import { billedPeakKw, type PeakTariff, peakCharge } from '../../tariff/logic/peak-tariff';
import { type DayAhead, dayCostUnder } from './day-cost';
import type { MonthSoFar } from './record';

/** Aiming a little low keeps the guard's errors from raising the peak day by day, or over a step. */
const AIM_SHARE = 0.97;
const CANDIDATES = 16;
const HALVINGS = 14;
const TINY = 1e-6;

export interface MonthAhead extends MonthSoFar {
  tariff: PeakTariff;
  /** The highest days to come, by the home's own load. */
  likelyKw: number[];
}

/** The month's charge, if today reaches `todayKw` and each later day at least `laterKw`. */
export function chargeWith(month: MonthAhead, todayKw: number, laterKw = 0): number {
  const { tariff, earlierDaysKw, likelyKw } = month;
  const comingKw = [Math.max(month.todayKw ?? 0, todayKw), ...likelyKw.map((kw) => Math.max(kw, laterKw))];
  return peakCharge(tariff, billedPeakKw(tariff, [...earlierDaysKw, ...comingKw]));
}

/**
 * Deadlines come first: of the limits that let the most work through, it is the cheapest. New work stands for every
 * remaining day. With `keptKw`, chosen for the same work, only the rest of that work can pay for a higher limit.
 */
export function choosePeakLimitKw(month: MonthAhead, day: DayAhead, keptKw?: number): number {
  const costUnder = dayCostUnder(day, keptKw !== undefined);
  const days = keptKw === undefined ? month.daysLeft + 1 : 1;
  const chargeAt = (kw: number): number => chargeWith(month, kw, kw);
  const loadsKw = sum(day.works.map(({ kw }) => kw)) + (day.battery?.chargeKw ?? 0);
  const allAtOnceKw = (Math.max(0, ...day.bins.map(({ baseKw }) => baseKw)) + loadsKw + 1) / AIM_SHARE;
  const { steps, freeKw } = month.tariff;
  const topKw =
    2 *
    Math.max(
      allAtOnceKw,
      freeKw,
      steps.at(-1)?.fromKw ?? 0,
      month.todayKw ?? 0,
      ...month.earlierDaysKw,
      ...month.likelyKw,
    );

  /** The highest peak that costs no more. */
  function widened(kw: number): number {
    const charge = chargeAt(kw) + TINY;
    let [lowKw, highKw] = [kw, topKw];
    if (chargeAt(kw + 0.01) > charge) return kw;
    for (let count = 0; count < HALVINGS; count++) {
      const middleKw = (lowKw + highKw) / 2;
      if (chargeAt(middleKw) > charge) highKw = middleKw;
      else lowKw = middleKw;
    }
    return lowKw;
  }

  function weigh(kw: number): { kw: number; unmetKwh: number; total: number } {
    const { cost, unmetKwh } = costUnder(AIM_SHARE * kw);
    return { kw, unmetKwh, total: chargeAt(kw) + days * cost };
  }

  const anywayKw = widened((keptKw ?? 0) / AIM_SHARE);
  let best = weigh(anywayKw);
  function search(fromKw: number, toKw: number): number {
    const stepKw = (toKw - fromKw) / CANDIDATES;
    for (let count = 1; count <= CANDIDATES && stepKw > 0; count++) {
      const other = weigh(widened(fromKw + count * stepKw));
      const fewerKwh = best.unmetKwh - other.unmetKwh;
      if (fewerKwh > TINY || (fewerKwh > -TINY && other.total < best.total - TINY)) best = other;
    }
    return stepKw;
  }
  const stepKw = search(anywayKw, allAtOnceKw);
  if (stepKw > 0) search(Math.max(anywayKw, best.kw - stepKw), best.kw + stepKw);
  return AIM_SHARE * best.kw;
}
