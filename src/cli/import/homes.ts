import { InputError } from '../../common/explanation';
import { plainName } from '../../import/messages';
import { combineMeters, type ImportedHome, neededMeters } from '../../import/meters/combine';
import { type EarlierHome, withEarlierMeters } from '../../import/meters/earlier-meters';
import type { Meter } from '../../import/meters/meter';
import { periodOf } from '../../import/scenario/load-scenario';
import type { ImportRequest } from './flags';
import type { Origin } from './origin';

export type HomeWithMeters = ImportedHome & { meters: Meter[] };

export function homesOf(
  origin: Origin,
  request: ImportRequest,
  zone: string | undefined,
  earlier: EarlierHome[],
  notices: string[],
): HomeWithMeters[] {
  if (request.homeId !== undefined && origin.homes.length > 1) {
    throw new InputError(`The file names ${origin.homes.length} homes itself, so leave out --home.`);
  }
  const asked = periodOf({ ...request, timeZone: zone ?? origin.found.timeZone ?? 'system' });
  return origin.homes.map((home) => {
    const id = plainName(request.homeId ?? home.id ?? origin.defaultHomeId);
    const old = earlier.find(({ rows }) => rows.id === id);
    const merged = old && withEarlierMeters(neededMeters(home.meters), old, request.shiftMs, notices);
    const meters = neededMeters(merged?.meters ?? home.meters);
    const limits = [asked, merged?.extent, origin.pricedPeriod].filter((limit) => limit !== undefined);
    const period = {
      startMs: Math.max(...limits.map(({ startMs }) => startMs)),
      endMs: Math.min(...limits.map(({ endMs }) => endMs)),
    };
    return { ...combineMeters(id, meters, { ...request, period }, notices), meters, onlyAdds: merged?.onlyAdds };
  });
}
