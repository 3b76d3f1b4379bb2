// A later import adds a role to a home, or replaces one. The other roles are worked back from the home's rows.
import { InputError } from '../../common/explanation';
import { HOUR_MS, overlapMs, type Slot } from '../../common/time';
import { quotedName } from '../messages';
import type { HomeRows } from '../scenario/homes-file';
import { rowLengthsMs } from '../series/row-lengths';
import type { Meter, MeterRole } from './meter';
import { knownExtent } from './meter-slots';

const MAIN_ROLES: MeterRole[] = ['load', 'grid-import'];
const FLOW_ROLES: MeterRole[] = ['grid-import', 'grid-export', 'battery-charge', 'battery-discharge'];

export interface EarlierHome {
  rows: HomeRows;
  /** What its rows were made from. Absent where they are the load and the PV themselves. */
  roles?: MeterRole[];
}

export interface MergedMeters {
  meters: Meter[];
  /** What the new meters cover. The home's other rows stay as they are. */
  extent: Slot;
  /** No earlier role is replaced, so nothing is lost. */
  onlyAdds: boolean;
}

/** Undefined where there is nothing to keep. `shiftMs` is what the new meters will be moved by. */
export function withEarlierMeters(
  added: Meter[],
  { rows, roles }: EarlierHome,
  shiftMs: number,
  notices: string[],
): MergedMeters | undefined {
  const extents = added.map(knownExtent);
  const extent = {
    startMs: Math.min(...extents.map(({ startMs }) => startMs)),
    endMs: Math.max(...extents.map(({ endMs }) => endMs)),
  };
  const startsMs = rows.series.timesMs.map((timeMs) => timeMs - shiftMs);
  if (startsMs.length < 2) return undefined;
  const lengthsMs = rowLengthsMs(startsMs, HOUR_MS);
  const isWithin = (row: number): boolean =>
    overlapMs(extent, {
      startMs: startsMs[row] as number,
      endMs: (startsMs[row] as number) + (lengthsMs[row] as number),
    }) > 0;
  const within = (values: Float64Array = new Float64Array(startsMs.length)): Float64Array =>
    values.filter((_, row) => isWithin(row));
  const [load, pv, flexible] = [within(rows.loadKwh), within(rows.pvKwh), within(rows.flexibleKwh)];
  if (load.length === 0) return undefined;

  const isNew = (role: MeterRole): boolean => added.some((meter) => meter.role === role);
  const ifAny = (role: MeterRole, values: Float64Array): MeterRole[] => (values.some((kwh) => kwh > 0) ? [role] : []);
  let earlier = [...(roles ?? [...ifAny('load', load), ...ifAny('pv', pv)]), ...ifAny('flexible', flexible)];
  const had = (role: MeterRole): boolean => earlier.includes(role);
  const refusal = (): InputError =>
    new InputError(
      `The home ${quotedName(rows.id)} was made from other meters (${earlier.join(', ')}), which cannot be told apart again. Import all its files in one command, with --replace.`,
    );
  if (had('load') && !MAIN_ROLES.some(isNew) && FLOW_ROLES.some(isNew)) {
    if (had('pv')) throw refusal();
    earlier = earlier.map((role) => (role === 'load' ? 'grid-import' : role));
    notices.push(`The earlier load of ${quotedName(rows.id)} now counts as what came from the grid.`);
  }
  const replacesMain = MAIN_ROLES.some(had) && MAIN_ROLES.some(isNew);
  const isReplaced = (role: MeterRole): boolean =>
    isNew(role) || (replacesMain && (MAIN_ROLES.includes(role) || (isNew('load') && FLOW_ROLES.includes(role))));
  const kept = earlier.filter((role) => !isReplaced(role));
  if (kept.length === 0) return undefined;
  const flows = earlier.filter((role) => FLOW_ROLES.includes(role));
  const keptFlows = flows.filter((role) => kept.includes(role));
  const hasOwnColumns = !had('pv') && flows.length === 2 && had('grid-import') && had('grid-export');
  if (!hasOwnColumns && keptFlows.length > 0 && keptFlows.length < flows.length) throw refusal();

  const net = load.map((kwh, row) => kwh - (pv[row] as number));
  const isBothWays = had('grid-import') && had('grid-export');
  const valuesOf: Record<MeterRole, Float64Array> = {
    load,
    pv,
    flexible,
    'grid-import': hasOwnColumns ? load : isBothWays ? net.map((kwh) => Math.max(0, kwh)) : net,
    'grid-export': hasOwnColumns ? pv : net.map((kwh) => Math.max(0, -kwh)),
    // A battery's flow is already taken out of the rows.
    'battery-charge': net.map(() => 0),
    'battery-discharge': net.map(() => 0),
  };
  const spans = { startsMs: within(startsMs), lengthsMs: within(lengthsMs) };
  const stepMs = spans.lengthsMs.reduce((longest, lengthMs) => Math.max(longest, lengthMs));
  if (load.length < startsMs.length) {
    const lacking = added.map(({ role }) => role).filter((role) => !had(role));
    if (lacking.length > 0)
      notices.push(
        `The new file covers only a part of ${quotedName(rows.id)}, whose other rows have no ${[...new Set(lacking)].join(' or ')}. Narrow the scenario with "from" and "until".`,
      );
  }
  // Beside an earlier export, a supplier's "consumption" is what came from the grid.
  const isGridMeter = kept.includes('grid-export') && !had('grid-import') && !isNew('grid-import') && !isNew('pv');
  return {
    meters: [
      ...added.map(
        (meter): Meter => (isGridMeter && meter.role === 'load' ? { ...meter, role: 'grid-import' } : meter),
      ),
      ...kept.map((role) => ({
        name: rows.id,
        role,
        stepMs,
        readAs: 'imported earlier',
        ...spans,
        kwh: valuesOf[role],
      })),
    ],
    extent,
    onlyAdds: kept.length === earlier.length,
  };
}
