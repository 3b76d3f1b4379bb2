// From the numbers in a column to a meter: running totals or intervals, and what an empty cell means.
import { InputError } from '../../common/explanation';
import { HOUR_MS } from '../../common/time';
import { counted, quotedName } from '../messages';
import { rowLengthsMs } from '../series/row-lengths';
import type { Spans } from '../series/slots';
import { type Meter, median, stepsOf, type ValueKind } from './meter';
import type { Assignment } from './roles';
import { counterSpans, knownReadings, type MeterReadings } from './running-total';
import type { Unit } from './units';

export interface Register extends Assignment, MeterReadings {
  unit: Unit;
  kind?: ValueKind;
}

/** Undefined where the values could be either. */
export function valueKindOf(readings: MeterReadings, unit: Unit): ValueKind | undefined {
  const { values } = knownReadings(readings);
  const steps = stepsOf(values);
  const rises = steps.filter((step) => step > 0);
  const falls = steps.filter((step) => step < 0).length;
  const dwarfsSteps = median(values) > 30 * median(rises) && median(values) * unit.factor > 20;
  if (rises.length > 2 * falls && (dwarfsSteps || rises.length >= 12 + 50 * falls)) return 'cumulative';
  return falls > 0 && rises.length <= 2 * falls && !dwarfsSteps ? 'interval' : undefined;
}

/** A register whose values leave it open is read like the others, if those agree. */
export function settledKind(path: string, register: Register, all: Register[]): ValueKind {
  const kinds = new Set(all.filter(({ unit }) => unit.quantity === 'energy').flatMap(({ kind }) => kind ?? []));
  const isIdle = register.values.every((value) => !value);
  const kind = register.kind ?? (kinds.size === 1 ? [...kinds][0] : undefined) ?? (isIdle ? 'interval' : undefined);
  if (kind) return kind;
  const fault = `${quotedName(register.name)} could be a meter's running total or the energy of each interval.`;
  throw new InputError(`${path}: ${fault} Say which with --values cumulative or --values interval.`);
}

/**
 * Registers that take turns, as day and night or import and export do, leave the idle one empty. They must share
 * their times.
 */
export function zeroIdleRegisters(registers: Register[], notices: string[]): void {
  const isGrid = ({ role }: Register): boolean => role.startsWith('grid');
  const original = new Map(registers.map((register) => [register, register.values]));
  for (const [register, values] of original) {
    const partners = [...original].filter(([other, others]) => {
      if (other === register) return false;
      const bothShare = values.filter((value, row) => value > 0 && (others[row] as number) > 0).length / values.length;
      if (other.role === register.role) return bothShare <= 1 / 8;
      return isGrid(other) && isGrid(register) && !values.includes(0) && bothShare <= 1 / 3;
    });
    const isIdle = (row: number): boolean =>
      Number.isNaN(values[row]) &&
      partners.some(([other, others]) =>
        other.role === register.role ? !Number.isNaN(others[row]) : (others[row] as number) > 0,
      );
    const count = values.filter((_, row) => isIdle(row)).length;
    if (count === 0) continue;
    register.values = values.map((value, row) => (isIdle(row) ? 0 : value));
    notices.push(
      `${quotedName(register.name)} has no value at ${counted(count, 'time')} when another register counts, which is read as zero.`,
    );
  }
}

/** Where `total` is the running total of these values: which end of its interval a time is, and each row's value by it. */
export function byRunningTotal(
  values: Float64Array,
  total: Float64Array,
): { stamp: 'start' | 'end'; values: Float64Array } | undefined {
  const fits = (['end', 'start'] as const).flatMap((stamp) =>
    [1, 1000].flatMap((scale) => {
      const shift = stamp === 'end' ? 0 : 1;
      const steps = values.map(
        (_, row) => scale * ((total[row + shift] ?? Number.NaN) - (total[row + shift - 1] ?? Number.NaN)),
      );
      const pairs = values
        .map((value, row) => (value > 0 ? Math.abs(value - (steps[row] as number)) / value : Number.NaN))
        .filter((error) => !Number.isNaN(error));
      const share = pairs.filter((error) => error < 0.03).length / pairs.length;
      return pairs.length >= 3 && share >= 0.8 ? [{ stamp, steps, share }] : [];
    }),
  );
  const [fit] = fits.sort((a, b) => b.share - a.share);
  if (!fit) return undefined;
  const filled = values.map((value, row) =>
    Number.isNaN(value) && (fit.steps[row] as number) >= 0 ? (fit.steps[row] as number) : value,
  );
  return { stamp: fit.stamp, values: filled };
}

export function intervalLengthsMs(timesMs: Float64Array, isStampedAtEnd: boolean): Float64Array {
  return isStampedAtEnd ? rowLengthsMs(timesMs.map((timeMs) => -timeMs).reverse()).reverse() : rowLengthsMs(timesMs);
}

function intervalSpans({ timesMs, values, unit }: Register, isStampedAtEnd: boolean): Spans {
  // Samples of power come at uneven times, and each holds until the next.
  const stepsMs = stepsOf(timesMs);
  const usualMs = median(stepsMs);
  const longestMs = unit.quantity === 'power' ? Math.max(1.5 * usualMs, HOUR_MS / 12) : 1.5 * usualMs;
  const heldMs = intervalLengthsMs(timesMs, isStampedAtEnd).map((lengthMs, row) => {
    const stepMs = stepsMs[isStampedAtEnd ? row - 1 : row] ?? lengthMs;
    return stepMs < longestMs ? stepMs : lengthMs;
  });
  return {
    startsMs: isStampedAtEnd ? timesMs.map((timeMs, row) => timeMs - (heldMs[row] as number)) : timesMs,
    lengthsMs: heldMs,
    kwh: unit.quantity === 'power' ? values.map((kw, row) => (kw * (heldMs[row] as number)) / HOUR_MS) : values,
  };
}

export function meterOf(register: Register, isStampedAtEnd: boolean, notices: string[]): Meter {
  const { name, role, unit, timesMs } = register;
  const scaled = { ...register, values: register.values.map((value) => value * unit.factor) };
  const stepMs = median(stepsOf(timesMs));
  if (register.kind === 'cumulative') {
    const spans = counterSpans(scaled, role === 'grid-import', (text) => notices.push(`${quotedName(name)}: ${text}`));
    return { name, role, stepMs, readAs: `${unit.symbol}, running total`, ...spans };
  }
  const readAs = `${unit.symbol}, for the interval that ${isStampedAtEnd ? 'ends' : 'starts'} at each time`;
  return { name, role, stepMs, readAs, ...intervalSpans(scaled, isStampedAtEnd) };
}
