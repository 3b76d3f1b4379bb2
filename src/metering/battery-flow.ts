// For meters that also see the battery.
import type { BatteryHandle } from '../platform/services/directory';
import type { StatisticSource } from './statistics';

type BatteryTotals = ReturnType<BatteryHandle['totals']>;

/** Returns a function that gives the battery's measured energy since its last call, also across a redeploy. */
export function followBattery(find: () => BatteryHandle | undefined): () => BatteryTotals {
  const partsOf = (battery?: BatteryHandle): BatteryHandle[] => (battery ? (battery.parts ?? [battery]) : []);
  let counted = new Map(partsOf(find()).map((part) => [part, part.totals()]));
  return () => {
    const flow = { chargedKwh: 0, dischargedKwh: 0 };
    const parts = partsOf(find());
    for (const part of new Set([...counted.keys(), ...parts])) {
      // A new handle counts from zero.
      const [last, now] = [counted.get(part), part.totals()];
      flow.chargedKwh += now.chargedKwh - (last?.chargedKwh ?? 0);
      flow.dischargedKwh += now.dischargedKwh - (last?.dischargedKwh ?? 0);
      counted.set(part, now);
    }
    if (parts.length > 0) counted = new Map([...counted].filter(([part]) => parts.includes(part)));
    return flow;
  };
}

/** Empty when the battery's part cannot be told from the rest. */
export function withoutBattery(sources: StatisticSource[], battery: BatteryHandle | undefined): StatisticSource[] {
  if (!battery || sources.length === 0) return sources;
  const flow = battery.statistics();
  if (flow.length === 0) return [];
  return [
    ...sources,
    ...flow.map(({ statisticId, sign }): StatisticSource => ({ statisticId, sign: sign === 1 ? -1 : 1 })),
  ];
}
