import { HOUR_MS, isoSeconds } from '../../common/time';
import { busyKw, plausibleKw } from '../../metering/logic/plausible';
import { counted } from '../messages';
import type { Spans } from '../series/slots';
import { stepsOf } from './meter';

/** A counter that is not back after so many readings has been reset. */
const DOUBTED_READINGS = 200;
/** A slow meter may deliver this much time's energy in two readings close together. */
const SHORTEST_STEP_HOURS = 0.25;

export interface MeterReadings {
  timesMs: Float64Array;
  values: Float64Array;
}

export function knownReadings({ timesMs, values }: MeterReadings): MeterReadings {
  const isKnown = (_: number, index: number): boolean => !Number.isNaN(values[index]);
  return { timesMs: timesMs.filter(isKnown), values: values.filter(isKnown) };
}

/** A net meter runs backwards often, and by little. */
function runsBothWays(values: Float64Array): boolean {
  const slips = stepsOf(values).filter((step, index) => step < 0 && -step < (values[index] as number) / 10);
  return slips.length >= 5 && slips.length > values.length / 10;
}

/** The energy between the readings of a counter in kWh. No glitch and no reset is booked as energy. */
export function counterSpans(readings: MeterReadings, mayBeNet: boolean, report: (notice: string) => void): Spans {
  const { timesMs, values } = knownReadings(readings);
  const timeAt = (index: number): number => timesMs[index] as number;
  const kwhAt = (index: number): number => values[index] as number;
  const hours = (from: number, to: number): number =>
    Math.max(SHORTEST_STEP_HOURS, (timeAt(to) - timeAt(from)) / HOUR_MS);
  const powersKw = stepsOf(values).map((kwh, index) => Math.max(0, kwh) / hours(index, index + 1));
  const [limitKw, usualKw] = [plausibleKw(powersKw), busyKw(powersKw)];
  const isNet = mayBeNet && runsBothWays(values);
  const follows = (from: number, to: number): boolean =>
    (isNet || kwhAt(to) >= kwhAt(from)) && Math.abs(kwhAt(to) - kwhAt(from)) <= limitKw * hours(from, to);

  /** The reading at which the old count is back: by a jump, or after a small slip. A daily count creeps back. */
  function comeback(last: number, odd: number): number | undefined {
    const offKwh = Math.abs(kwhAt(odd) - kwhAt(last));
    for (let next = odd + 1; next < Math.min(values.length, odd + DOUBTED_READINGS); next++) {
      if (!follows(last, next)) continue;
      const jumpsBack = Math.abs(kwhAt(next) - kwhAt(next - 1)) >= offKwh / 2;
      return jumpsBack || offKwh <= Math.min(kwhAt(last) / 10, usualKw) ? next : undefined;
    }
    return undefined;
  }

  const spans = { startsMs: [] as number[], lengthsMs: [] as number[], kwh: [] as number[] };
  const [glitches, resets]: [number[], number[]] = [[], []];
  for (let last = 0, next = 1; next < values.length; last = next++) {
    const back = follows(last, next) ? next : comeback(last, next);
    for (; next < (back ?? 0); next++) glitches.push(next);
    if (back === undefined) resets.push(next);
    const sinceZeroKwh = kwhAt(next) <= 2 * usualKw * hours(last, next) ? kwhAt(next) : Number.NaN;
    spans.startsMs.push(timeAt(last));
    spans.lengthsMs.push(timeAt(next) - timeAt(last));
    spans.kwh.push(back === undefined ? sinceZeroKwh : kwhAt(next) - kwhAt(last));
  }
  const tell = (found: number[], noun: string, treatment: string): void => {
    if (found[0] !== undefined)
      report(`${counted(found.length, noun)} (first at ${isoSeconds(timeAt(found[0]))}), ${treatment}.`);
  };
  tell(glitches, 'stray reading', 'left out, since the meter came back to its count');
  tell(resets, 'meter reset', 'counted on from the new reading; the jump is not booked');
  if (isNet) report('this meter runs both ways, so a fall counts as export.');
  return spans;
}
