// The site's limit as energy in one slot, for homes that take no cap: those of the first release, and the back-test's.
import { clamp, sum } from '../../common/numbers';
import type { EnergyRequest } from '../market/terms';
import { fairLevel, type Span } from './fair-level';

function raisedFairly(spans: readonly Span[], amountKwh: number): number[] {
  const levelKwh = fairLevel(spans, amountKwh);
  return spans.map(({ from, to }) => clamp(levelKwh, from, to));
}

/**
 * What homes must take comes first, then what they wish, and the rest is divided equally. The first two are divided
 * max-min fairly, so asking for more takes nothing from a home that asks for less. `spareKwh` is what the limit
 * leaves once every `netKwh` is met, and may be negative.
 */
export function importShares(requests: readonly EnergyRequest[], spareKwh: number, memberCount: number): number[] {
  const firm = requests.map(({ netKwh }) => ({ from: Math.min(0, netKwh), to: netKwh }));
  const firmKwh = raisedFairly(firm, sum(firm.map(({ from, to }) => to - from)) + spareKwh);
  if (spareKwh <= 0) return firmKwh.map((kwh) => Math.max(0, kwh));
  const wishes = requests.map(({ netKwh, optionalKwh }) => ({ from: netKwh, to: netKwh + optionalKwh }));
  const wishedKwh = sum(requests.map(({ optionalKwh }) => optionalKwh));
  const restKwh = Math.max(0, spareKwh - wishedKwh) / Math.max(requests.length, memberCount);
  return raisedFairly(wishes, spareKwh).map((kwh) => Math.max(0, kwh + restKwh));
}
