// For meters that also see the battery.
import type { BatteryHandle } from '../platform/services/directory';
import type { StatisticSource } from './statistics';

type BatteryTotals = ReturnType<BatteryHandle['totals']>;

/** Returns a function that gives the battery's measured energy since its last call, also across a redeploy. */
export function followBattery(find: () => BatteryHandle | undefined): () => BatteryTotals {
  const nothing = { chargedKwh: 0, dischargedKwh: 0 };
  let followed = find();
  let last = followed?.totals() ?? nothing;
  return () => {
    const end = followed?.totals() ?? nothing;
    const flow = {
      chargedKwh: end.chargedKwh - last.chargedKwh,
      dischargedKwh: end.dischargedKwh - last.dischargedKwh,
    };
    last = end;
    const battery = find();
    if (battery && battery !== followed) {
      // A new handle counts from zero.
      followed = battery;
      last = battery.totals();
      flow.chargedKwh += last.chargedKwh;
      flow.dischargedKwh += last.dischargedKwh;
    }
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
