import { InputError } from '../../common/explanation';
import { sum } from '../../common/numbers';
import { DAY_MS, HOUR_MS, isoSeconds, MINUTE_MS, overlapMs, type Slot } from '../../common/time';
import { plausibleKw } from '../../metering/logic/plausible';
import { counted, quotedName } from '../messages';
import { energyPerSlot, fillGaps, type SlotGrid } from '../series/slots';
import { type Meter, type MeterRole, powersKwOf } from './meter';

export const QUARTER_HOUR_MS = 15 * MINUTE_MS;
const GAP_CURE = 'Look for a mistyped date, or choose a period with --from and --until.';
const ONE_WAY_ROLES: MeterRole[] = ['load', 'pv', 'grid-export', 'battery-charge', 'battery-discharge'];

export const isMainMeter = ({ role }: Meter): boolean => role === 'load' || role === 'grid-import';

/** From a meter's first known value to its last. It starts after it ends when there is none. */
export function knownExtent({ startsMs, lengthsMs, kwh }: Meter): Slot {
  const amounts = Float64Array.from(kwh);
  const isKnown = (value: number): boolean => !Number.isNaN(value);
  const [first, last] = [amounts.findIndex(isKnown), amounts.findLastIndex(isKnown)];
  if (first < 0) return { startMs: Infinity, endMs: -Infinity };
  return { startMs: startsMs[first] as number, endMs: (startsMs[last] as number) + (lengthsMs[last] as number) };
}

type Tell = (count: number, noun: string, treatment: string) => void;

function withoutLeaps(meter: Meter, tell: Tell): Float64Array {
  const limitKw = plausibleKw(powersKwOf(meter));
  let leaps = 0;
  const kwh = Float64Array.from(meter.kwh, (value, span) => {
    const hours = Math.max(QUARTER_HOUR_MS, meter.lengthsMs[span] as number) / HOUR_MS;
    if (!(Math.abs(value) > limitKw * hours)) return value;
    leaps++;
    return Number.NaN;
  });
  tell(leaps, 'leap', `of over ${Math.round(limitKw)} kW, left out as a meter's glitch or reset`);
  return kwh;
}

/** Panels or a battery that were added later measured nothing before. Returns the number of such slots. */
function zeroOutside(values: Float64Array, { startMs, slotMs }: SlotGrid, known: Slot): number {
  let count = 0;
  for (let slot = 0; slot < values.length; slot++) {
    const slotStartMs = startMs + slot * slotMs;
    if (slotStartMs >= known.startMs && slotStartMs + slotMs <= known.endMs) continue;
    values[slot] = 0;
    count++;
  }
  return count;
}

/** A solar meter that sleeps writes nothing: it never shows a zero, or some time of day is unknown on every day. */
function zeroNights(values: Float64Array, slotMs: number): number {
  const slotsPerDay = DAY_MS / slotMs;
  const isKnownAt = new Uint8Array(slotsPerDay);
  values.forEach((value, slot) => {
    if (!Number.isNaN(value)) isKnownAt[slot % slotsPerDay] = 1;
  });
  const missing = values.filter(Number.isNaN).length;
  const sleeps = values.length > slotsPerDay && isKnownAt.includes(0);
  if (missing < values.length / 5 || !(sleeps || !values.includes(0))) return 0;
  values.set(values.map((value) => value || 0));
  return missing;
}

/** One mistyped year would spread a counter's last step over most of the period. */
function checkLongestGap({ name, startsMs, lengthsMs, kwh }: Meter, grid: SlotGrid): void {
  const period = { startMs: grid.startMs, endMs: grid.startMs + grid.slotCount * grid.slotMs };
  const longestMs = Math.max(7 * DAY_MS, (period.endMs - period.startMs) / 2);
  for (let span = 0; span < kwh.length; span++) {
    const startMs = startsMs[span] as number;
    const endMs = startMs + (lengthsMs[span] as number);
    if (kwh[span] === 0 || overlapMs({ startMs, endMs }, period) <= longestMs) continue;
    const fault = `has no reading from ${isoSeconds(startMs)} to ${isoSeconds(endMs)}, which is most of the period.`;
    throw new InputError(`${quotedName(name)} ${fault} ${GAP_CURE}`);
  }
}

/** A meter's energy in every slot, with each repair reported. */
export function meterSlots(meter: Meter, grid: SlotGrid, notices: string[]): Float64Array {
  const tell: Tell = (count, noun, treatment) => {
    if (count > 0) notices.push(`${quotedName(meter.name)}: ${counted(count, noun)} ${treatment}.`);
  };
  if (isMainMeter(meter)) checkLongestGap(meter, grid);
  const kwh = withoutLeaps(meter, tell);
  const longMs = 1.5 * Math.max(grid.slotMs, meter.stepMs);
  const spread = kwh.filter((value, span) => value > 0 && (meter.lengthsMs[span] as number) > longMs);
  tell(spread.length, 'gap', 'between readings; the energy counted meanwhile is spread evenly');
  const values = energyPerSlot({ ...meter, kwh }, grid);
  const { startMs, endMs } = knownExtent(meter);
  if (meter.role === 'pv' || meter.role === 'grid-export') {
    const [from, until] = [startMs, endMs].map((timeMs) =>
      Math.max(0, Math.floor((timeMs - grid.startMs) / grid.slotMs)),
    );
    tell(
      zeroNights(values.subarray(from, until), grid.slotMs),
      'slot',
      'without a reading, counted as zero: the meter is silent when idle',
    );
  }
  tell(
    zeroOutside(values, grid, { startMs, endMs }),
    'slot',
    'before its first reading or after its last, counted as zero',
  );
  const missing = values.filter(Number.isNaN).length;
  if (missing > values.length / 2 && isMainMeter(meter)) {
    throw new InputError(`${quotedName(meter.name)} is unknown in ${missing} of ${values.length} slots. ${GAP_CURE}`);
  }
  const first = isoSeconds(grid.startMs + values.findIndex(Number.isNaN) * grid.slotMs);
  tell(missing, 'missing slot', `(first at ${first}); gaps are filled from the same time a day earlier`);
  fillGaps(values, grid.slotMs);
  if (!ONE_WAY_ROLES.includes(meter.role) || sum(values) >= 0) return values;
  notices.push(`${quotedName(meter.name)} is written with a minus sign, which is dropped.`);
  return values.map((value) => -value);
}
