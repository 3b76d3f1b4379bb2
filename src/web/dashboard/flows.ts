import { listOf } from '../format';
import type { PlaceSummary, Power } from './model';

export type Party = 'sun' | 'homes' | 'battery' | 'grid';

export interface Flow {
  from: Party;
  to: Party;
  powerKw: number;
}

/** Below this, a meter's noise would make the picture flicker. */
export const SMALLEST_FLOW_KW = 0.03;

const NEAREST_FIRST: Party[] = ['sun', 'homes', 'battery', 'grid'];

/** Meters give only each party's total. The sun is taken to serve the homes first, and the grid to come last. */
export function flowsOf({ sunKw = 0, homesKw = 0, batteryKw = 0, gridKw = 0 }: Power): Flow[] {
  const spareKw = { sun: Math.max(0, sunKw), homes: -homesKw, battery: -batteryKw, grid: gridKw };
  const flows: Flow[] = [];
  for (const from of NEAREST_FIRST) {
    for (const to of NEAREST_FIRST) {
      const powerKw = Math.min(spareKw[from], -spareKw[to]);
      if (powerKw < SMALLEST_FLOW_KW) continue;
      spareKw[from] -= powerKw;
      spareKw[to] += powerKw;
      flows.push({ from, to, powerKw });
    }
  }
  return flows;
}

/** The picture in words. */
export function describeFlows({
  power,
  homeCount,
  hasNeighbours,
}: Pick<PlaceSummary, 'power' | 'homeCount' | 'hasNeighbours'>): string {
  if (power.homesKw === undefined) return 'Waiting for a meter reading.';
  const flows = flowsOf(power);
  const names = {
    sun: 'the sun',
    homes: homeCount === 1 ? 'the home' : 'the homes',
    battery: 'the battery',
    grid: hasNeighbours ? 'the neighbourhood' : 'the grid',
  };
  const sourcesOf = (sink: Party): string =>
    listOf(flows.filter(({ to }) => to === sink).map(({ from }) => (from === 'homes' ? 'spare sun' : names[from])));
  const [forHomes, forBattery, forGrid] = [sourcesOf('homes'), sourcesOf('battery'), sourcesOf('grid')];
  const sentences = [
    forHomes && `${homeCount === 1 ? 'The home runs' : 'The homes run'} on ${forHomes}.`,
    forBattery && `The battery charges from ${forBattery}.`,
    forGrid && `${forHomes || forBattery ? 'The rest' : 'Spare power'} goes to ${names.grid}.`,
  ];
  return sentences.filter(Boolean).join(' ') || 'Hardly any power is flowing.';
}
