// From a home's meters to its load and PV in each slot.
import { InputError } from '../../common/explanation';
import { HOUR_MS, isoSeconds, MINUTE_MS, type Slot } from '../../common/time';
import { counted, listed, quotedName } from '../messages';
import { isSlotLength, type SlotGrid } from '../series/slots';
import type { Meter, MeterRole } from './meter';
import { isMainMeter, knownExtent, meterSlots, QUARTER_HOUR_MS } from './meter-slots';

export interface ImportedHome extends SlotGrid {
  id: string;
  loadKwh: Float64Array;
  pvKwh: Float64Array;
  flexibleKwh?: Float64Array;
  /** It holds all that the home's earlier rows held, so it may take their place unasked. */
  onlyAdds?: boolean;
}

export interface CombineOptions {
  period: Slot;
  slotMs?: number;
  shiftMs: number;
}

function slotLengthOf(meters: Meter[]): number {
  const coarsest = meters.reduce((a, b) => (b.stepMs > a.stepMs ? b : a));
  const stepMs = Math.round(coarsest.stepMs / MINUTE_MS) * MINUTE_MS;
  if (stepMs > HOUR_MS) {
    const fault = `${quotedName(coarsest.name)} has a value every ${counted(Math.round(stepMs / HOUR_MS), 'hour')}`;
    throw new InputError(`${fault}. A replay needs one at least every hour: export the data in finer steps.`);
  }
  if (isSlotLength(stepMs)) return stepMs;
  return stepMs < QUARTER_HOUR_MS ? QUARTER_HOUR_MS : HOUR_MS;
}

/** Meters of one role may follow each other, as when an old one was replaced. */
function jointExtent(meters: Meter[]): Slot {
  const extents = meters.map(knownExtent);
  const startMs = Math.min(...extents.map((extent) => extent.startMs));
  if (startMs < Infinity) return { startMs, endMs: Math.max(...extents.map(({ endMs }) => endMs)) };
  throw new InputError(`There are no readings of ${listed(meters.map(({ name }) => name))} in this period.`);
}

/** The period in which the meters of the home's use are known. The others may sleep at its edges. */
function gridOf(meters: Meter[], { period, ...options }: CombineOptions): SlotGrid {
  const naturalMs = slotLengthOf(meters);
  const slotMs = options.slotMs ?? naturalMs;
  const main = meters.some(isMainMeter) ? meters.filter(isMainMeter) : meters;
  const extents = [...new Set(main.map(({ role }) => role))].map((role) =>
    jointExtent(main.filter((meter) => meter.role === role)),
  );
  const firstMs = Math.max(...extents.map(({ startMs }) => startMs));
  const lastMs = Math.min(...extents.map(({ endMs }) => endMs));
  // Where a zone is half an hour off UTC, hourly rows keep their own edges.
  const keepsEdges = firstMs % QUARTER_HOUR_MS === 0 && meters.every(({ stepMs }) => stepMs === slotMs);
  const phaseMs = keepsEdges && meters[0]?.lengthsMs[0] === slotMs ? firstMs % slotMs : 0;
  const startMs = Math.ceil((Math.max(firstMs, period.startMs) - phaseMs) / slotMs) * slotMs + phaseMs;
  const slotCount = Math.floor((Math.min(lastMs, period.endMs) - startMs) / slotMs);
  if (slotCount >= 2) return { startMs, slotMs, slotCount };
  const known =
    lastMs > firstMs ? `They run from ${isoSeconds(firstMs)} to ${isoSeconds(lastMs)}.` : 'They never overlap.';
  throw new InputError(`The meters cover fewer than two whole slots of the period. ${known}`);
}

/** Beside a load meter, the grid and the battery matter only to work out PV that has no meter. */
export function neededMeters(meters: Meter[]): Meter[] {
  const has = (role: MeterRole): boolean => meters.some((meter) => meter.role === role);
  if (!has('load') || (!has('pv') && has('grid-import') && has('grid-export'))) return meters;
  return meters.filter(({ role }) => role === 'load' || role === 'pv' || role === 'flexible');
}

/** Load = grid import − export + PV + battery discharge − charge. It takes the meters that `neededMeters` leaves. */
export function combineMeters(id: string, meters: Meter[], options: CombineOptions, notices: string[]): ImportedHome {
  const grid = gridOf(meters, options);
  const has = (role: MeterRole): boolean => meters.some((meter) => meter.role === role);
  const slots = meters.map((meter) => ({ role: meter.role, kwh: meterSlots(meter, grid, notices) }));
  const total = (role: MeterRole, slot: number): number =>
    slots.reduce((kwh, meter) => kwh + (meter.role === role ? (meter.kwh[slot] as number) : 0), 0);
  const derivesPv = has('load') && has('grid-import');
  const seesGrid = has('grid-import') || has('grid-export');
  const seesOnlyGrid = !has('load') && !has('pv');
  const [loadKwh, pvKwh] = [new Float64Array(grid.slotCount), new Float64Array(grid.slotCount)];
  let negativeSlots = 0;
  for (let slot = 0; slot < grid.slotCount; slot++) {
    const leavingKwh = total('grid-export', slot) + total('battery-charge', slot);
    const netKwh = total('grid-import', slot) + total('battery-discharge', slot) - leavingKwh;
    const pv = derivesPv ? total('load', slot) - netKwh : total(seesOnlyGrid ? 'grid-export' : 'pv', slot);
    const load = has('load') ? total('load', slot) : seesGrid ? netKwh + pv : 0;
    // Neither may be negative, and their difference must stay what was metered.
    const liftKwh = Math.max(0, -load, -pv);
    if (liftKwh > 0.001) negativeSlots++;
    loadKwh[slot] = load + liftKwh;
    pvKwh[slot] = pv + liftKwh;
  }
  const exportsNever = !slots.some(({ role, kwh }) => role === 'grid-export' || kwh.some((value) => value < 0));
  if (!meters.some(isMainMeter)) {
    const load = has('pv') && seesGrid ? 'is only the sun that was not exported' : 'is zero';
    notices.push(
      `There is no meter of the load or of grid import, so the load ${load}. Import that file too, with the same --home.`,
    );
  } else if (!has('load') && has('pv') && exportsNever) {
    notices.push(
      'There is no meter of grid export, so all the PV counts as used at home. If some was exported, add that meter.',
    );
  } else if (seesOnlyGrid && pvKwh.some((kwh) => kwh > 0)) {
    notices.push('There is no PV meter, so what the home took counts as its load, and its surplus as its PV.');
  } else if (negativeSlots > 0) {
    notices.push(
      `Load or PV came out negative in ${counted(negativeSlots, 'slot')}. The amount is moved to the other, so net energy stays as metered.`,
    );
  }
  const flexibleKwh = has('flexible')
    ? loadKwh.map((kwh, slot) => Math.min(kwh, Math.max(0, total('flexible', slot))))
    : undefined;
  return { id, ...grid, startMs: grid.startMs + options.shiftMs, loadKwh, pvKwh, flexibleKwh };
}
