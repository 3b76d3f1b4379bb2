import { InputError } from '../../common/explanation';
import { sum } from '../../common/numbers';
import { listed } from '../messages';
import type { Meter, MeterRole } from './meter';

/** A battery's losses explain a smaller shortfall. */
const LEAST_SHARE_OF_NET_IMPORT = 0.7;

function meanOf({ kwh, lengthsMs }: Meter): number {
  const known = (values: ArrayLike<number>): number[] => Array.from(values).filter((_, at) => !Number.isNaN(kwh[at]));
  return Math.abs(sum(known(kwh))) / sum(known(lengthsMs)) || 0;
}

/** A home uses at least what it keeps from the grid, so a smaller "consumption" is that of one circuit or device. */
export function refusePartOfLoad(source: string, meters: Meter[]): void {
  const of = (role: MeterRole): Meter[] => meters.filter((meter) => meter.role === role);
  if (of('load').length === 0) return;
  const mean = (role: MeterRole): number => sum(of(role).map(meanOf));
  const kept = mean('grid-import') - mean('grid-export') + mean('battery-discharge') - mean('battery-charge');
  if (of('grid-import').length === 0 || mean('load') >= LEAST_SHARE_OF_NET_IMPORT * kept) return;
  const names = (role: MeterRole): string => listed(of(role).map(({ name }) => name));
  const fault = `${names('load')} is far less than ${names('grid-import')}, so it seems to be only a part of the home's load.`;
  throw new InputError(
    `${source}: ${fault} Name the home's meters with --grid-import, --grid-export and --pv, or --load.`,
  );
}
