// What a home tells the coordinator of its power under a site limit.
import { roundTo } from '../../common/numbers';

export const MAX_RANGES = 8;
/** A smaller change is not worth a message. */
export const MATERIAL_KW = 0.25;
const MATERIAL_FIRM_KW = 0.5;
const SLACK_KW = 1e-6;

/** From the least to the most. */
export type PowerRange = [number, number];

export interface PowerNeed {
  /** What it takes (positive) or gives now, and cannot change. */
  firmKw: number;
  /** What it takes on top of that, which a cap can lower. */
  steeredKw: number;
  /** The part of what it wants that cannot wait. */
  urgentKw: number;
  /** The caps that are of use to it, rising. The last ends at all that it wants. */
  rangesKw: PowerRange[];
}

export function wantedKw({ rangesKw }: Pick<PowerNeed, 'rangesKw'>): number {
  return rangesKw.at(-1)?.[1] ?? 0;
}

/** The most that is of use within `kw`. */
export function usefulWithinKw(rangesKw: readonly PowerRange[], kw: number): number {
  let bestKw = 0;
  for (const [leastKw, mostKw] of rangesKw)
    if (leastKw <= kw + SLACK_KW) bestKw = Math.max(bestKw, leastKw, Math.min(mostKw, kw));
  return bestKw;
}

/** The least that is of use from `kw` on, or else all that is wanted. */
export function usefulFromKw(rangesKw: readonly PowerRange[], kw: number): number {
  if (kw <= SLACK_KW) return 0;
  const range = rangesKw.find(([, mostKw]) => mostKw >= kw - SLACK_KW);
  return range ? Math.max(range[0], Math.min(range[1], kw)) : (rangesKw.at(-1)?.[1] ?? 0);
}

/** Rounds up to 10 W, which keeps a message short and a cap sufficient. */
export function roundUpKw(kw: number): number {
  return roundTo(Math.ceil(100 * kw - 0.01) / 100, 2);
}

/** The totals that loads can use, when each in turn takes what it can of the rest. */
export function usefulRanges(loads: readonly PowerRange[]): PowerRange[] {
  const ranges = loads.reduceRight<PowerRange[]>((later, [leastKw, mostKw]) => {
    const all: PowerRange[] = [
      ...later.filter(([from]) => from < leastKw).map(([from, to]): PowerRange => [from, Math.min(to, leastKw)]),
      [leastKw, mostKw],
      ...later.map(([from, to]): PowerRange => [mostKw + from, mostKw + to]),
    ];
    const joined: PowerRange[] = [];
    for (const range of all) {
      const last = joined.at(-1);
      if (last && (range[0] <= last[1] || joined.length === MAX_RANGES)) last[1] = range[1];
      else joined.push(range);
    }
    return joined;
  }, []);
  return ranges.map(([leastKw, mostKw]) => [roundUpKw(leastKw), roundUpKw(mostKw)]);
}

/** Whether a need has changed enough to be sent again. A load that cannot do with less makes any rise count. */
export function hasChangedMaterially(sent: PowerNeed, need: PowerNeed): boolean {
  const differ = (a: number, b: number): boolean => Math.abs(a - b) >= MATERIAL_KW;
  const isOtherRange = ([leastKw, mostKw]: PowerRange, index: number): boolean => {
    const [sentLeastKw, sentMostKw] = sent.rangesKw[index] as PowerRange;
    return leastKw > sentLeastKw || differ(leastKw, sentLeastKw) || differ(mostKw, sentMostKw);
  };
  return (
    Math.abs(sent.firmKw - need.firmKw) >= MATERIAL_FIRM_KW ||
    differ(sent.steeredKw, need.steeredKw) ||
    differ(sent.urgentKw, need.urgentKw) ||
    (need.urgentKw > sent.urgentKw && wantedKw(need) > wantedKw(sent)) ||
    sent.rangesKw.length !== need.rangesKw.length ||
    need.rangesKw.some(isOtherRange)
  );
}
