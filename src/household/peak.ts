// Under a capacity tariff: measures the month's peak, and keeps the limit that the home plans and guards against.
import type { ApplianceGroup } from '../appliances/group';
import type { PeakConditions } from '../appliances/logic/conditions';
import { type Problem, warning } from '../common/explanation';
import { DAY_MS, HOUR_MS, hoursOf, MINUTE_MS } from '../common/time';
import { BIN_MS } from '../planning/forecast/series';
import { chargeWith, choosePeakLimitKw, type MonthAhead } from '../planning/peak/level';
import { likelyPeaksKw } from '../planning/peak/likely-peaks';
import { addImport, monthSoFar, type PeakRecord, type PeakWindow, recordFor } from '../planning/peak/record';
import type { PeakView } from '../platform/services/views';
import { billedPeakKw, type PeakTariff, peakCharge } from '../tariff/logic/peak-tariff';
import type { RunningHousehold } from './home';
import { binsAhead, PEAK_HORIZON_MS, type PeakPast, peakPastOf, plannedBattery } from './peak-outlook';
import { otherKwOf } from './slots';

/** An excess is made up over at least this long, or the last seconds of each window would switch everything off. */
const SHORTEST_CORRECTION_MS = 2 * MINUTE_MS;
/** Loads must be down by the time that the hours which count begin. */
const STOPPING_MS = MINUTE_MS / 2;
/** Readings by message take a while to begin. */
const PATIENCE_MS = 2 * MINUTE_MS;

export interface PeakWatch {
  /** Call it first on every tick, so that a window that has ended is saved with its slot. */
  measure(): void;
  /** Call it before the appliances decide. */
  plan(): PeakConditions | undefined;
  /** Both are undefined without a capacity tariff. */
  conditions(): PeakConditions | undefined;
  view(): PeakView | undefined;
  problem(): Problem | undefined;
}

interface Chosen {
  key: string;
  month: MonthAhead;
  /** When it was last chosen afresh, from what, for which work, and as what. */
  fresh: { atMs: number; basis: string; deadlinesMs: number[]; limitKw: number };
  limitKw: number;
  limitKwAt(timeMs: number): number;
}

export function createPeakWatch(home: RunningHousehold, appliances: ApplianceGroup): PeakWatch {
  const { context, settings, stored, meter, steering } = home;
  const { clock, pace, directory } = context.host;
  const startedMs = clock.nowMs();
  let measured: { tariff: PeakTariff; record: PeakRecord; window: PeakWindow; atMs: number } | undefined;
  let past: PeakPast | undefined;
  let chosen: Chosen | undefined;
  let conditions: PeakConditions | undefined;

  function ownTariff(): PeakTariff | undefined {
    const tariff = directory.tariffs.find(settings.tariff);
    if (!tariff?.peak) return undefined;
    return directory.coordinators.all().some((other) => other.sharesMeterUnder(tariff)) ? undefined : tariff.peak;
  }

  function choose({ tariff, record, window }: NonNullable<typeof measured>, nowMs: number): Chosen {
    const terms = steering.guidance()?.terms;
    const key = `${Math.floor(nowMs / BIN_MS)} ${window.startMs} ${!terms} ${!terms?.battery} ${appliances.workKey()}`;
    if (chosen?.key === key && chosen.month.tariff === tariff) return chosen;
    const battery = plannedBattery(home);
    past = peakPastOf(home, { tariff, battery, nowMs }, chosen?.month.tariff === tariff ? past : undefined);
    const { countsAt, peaksKw } = past;
    const soFar = monthSoFar(record, window.date);
    const month = { ...soFar, tariff, likelyKw: likelyPeaksKw(peaksKw, soFar.daysLeft, tariff.dayCount) };
    const ahead = { startMs: nowMs, endMs: nowMs + PEAK_HORIZON_MS };
    const bins = binsAhead(home, ahead, { countsAt, baseKw: otherKwOf(home, appliances) ?? 0 });
    const works = appliances.dayWork(ahead);
    const deadlinesMs = works.flatMap(({ deadlineMs }) => deadlineMs ?? []);
    const basis = `${window.date.slice(0, 7)} ${!terms} ${battery?.capacityKwh} ${peaksKw.length > 1}`;
    const last = chosen?.month.tariff === tariff && chosen.fresh.basis === basis ? chosen.fresh : undefined;
    const isSameWork =
      last && Math.abs(nowMs - last.atMs) < DAY_MS && deadlinesMs.every((ms) => last.deadlinesMs.includes(ms));
    const limitKw = choosePeakLimitKw(month, { bins, works, battery }, isSameWork ? last.limitKw : undefined);
    const fresh = isSameWork ? last : { atMs: nowMs, basis, deadlinesMs, limitKw };
    return {
      key,
      month,
      fresh,
      limitKw,
      limitKwAt: (timeMs) => (countsAt(timeMs) ? limitKw : Number.POSITIVE_INFINITY),
    };
  }

  return {
    measure() {
      const tariff = ownTariff();
      if (!tariff) {
        measured = undefined;
        return;
      }
      const nowMs = clock.nowMs();
      const sinceMs = measured?.atMs ?? nowMs;
      const kwh = meter.takeFuseImportKwh((nowMs - sinceMs) / HOUR_MS);
      // Energy from before the start, or across a leap of the clock, belongs to no known window.
      const isTimed = measured && sinceMs <= nowMs && nowMs - sinceMs <= Math.max(BIN_MS, 2 * pace.tickMs);
      const record = measured?.tariff === tariff ? measured.record : recordFor(tariff, stored.peak);
      const span = { startMs: isTimed ? sinceMs : nowMs, endMs: nowMs };
      const window = addImport(record, tariff, span, isTimed ? kwh : 0, steering.marketSettings().timeZone);
      stored.peak = record;
      measured = { tariff, record, window, atMs: nowMs };
    },
    plan() {
      conditions = undefined;
      if (!measured) return undefined;
      const { window, atMs } = measured;
      chosen = choose(measured, atMs);
      const { month, limitKw, limitKwAt } = chosen;
      const leftMs = window.endMs - atMs;
      const unusedKwh = (limitKw * (atMs - window.startMs)) / HOUR_MS - window.kwh;
      const correctionKw = (unusedKwh * HOUR_MS) / Math.max(leftMs, SHORTEST_CORRECTION_MS);
      const isAbout = leftMs <= pace.tickMs + STOPPING_MS && Number.isFinite(limitKwAt(window.endMs));
      conditions = {
        limitKw,
        limitKwAt,
        counts: window.counts || isAbout,
        allowedKw: limitKw + (window.counts ? correctionKw : 0),
        leftMs,
        chargeAnyway: () => chargeWith(month, 0),
        chargeAhead(addedKw, isGuarded) {
          const meanKw =
            (window.kwh + (Math.max(0, (meter.fuseKw() ?? 0) + addedKw) * leftMs) / HOUR_MS) / hoursOf(window);
          return chargeWith(month, !window.counts ? 0 : isGuarded ? Math.min(limitKw, meanKw) : meanKw);
        },
      };
      return conditions;
    },
    conditions: () => conditions,
    view() {
      if (!measured || !conditions) return undefined;
      const { tariff, record, window } = measured;
      const { earlierDaysKw, todayKw = [] } = monthSoFar(record, window.date);
      const peakKw = billedPeakKw(tariff, earlierDaysKw.concat(todayKw));
      return { peakKw, charge: peakCharge(tariff, peakKw), limitKw: conditions.limitKw };
    },
    problem() {
      const isUnmeasured = measured && !meter.isInUse() && measured.atMs - startedMs >= PATIENCE_MS;
      return isUnmeasured ? warning('household/peak-unmeasured') : undefined;
    },
  };
}
