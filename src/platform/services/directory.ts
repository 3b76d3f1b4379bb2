import type { Accounts } from '../../billing/accounts';
import type { Problem } from '../../common/explanation';
import type { Format } from '../../common/sentences/wording';
import type { Slot } from '../../common/time';
import type { StatisticSource } from '../../metering/statistics';
import type { MarketSettings } from '../../planning/market/terms';
import type { PeakTariff } from '../../tariff/logic/peak-tariff';
import type { PriceSlot } from '../../tariff/logic/price-slot';
import type { Undo } from '../clock/clock';
import type { BatteryHandle } from './battery-handle';
import { poolBatteries } from './battery-pool';
import type { CoordinatorView, HouseholdView, TariffView } from './views';

export interface TariffHandle {
  /** The known prices that touch the span. */
  prices(span: Slot): PriceSlot[];
  peak?: PeakTariff | undefined;
  /** Its own setting, or else Home Assistant's. */
  locale(): { timeZone?: string; currency?: string };
  view(): TariffView;
}

export type { BatteryHandle };

/** The appliances add their group to it, in `appliances/group.ts`. */
export interface HouseholdHandle {
  id: string;
  name: string;
  /** True when it talks over the in-process bus. */
  isLocal: boolean;
  /** Its language and currency. */
  format(): Format;
  /** Its exchange now, without the battery. Importing is positive. */
  netKw(): number | undefined;
  /** What its power limit leaves for charging that battery. Infinite for one that is not behind its meter. */
  roomForBatteryKw(batteryNodeId: string): number;
  /** Its power limit, if that battery is behind it. */
  fuseKwFor(batteryNodeId: string): number | undefined;
  /** It stops exporting while that costs money. */
  curtails(): boolean;
  /** The peak that it plans against under a capacity tariff, if that battery is behind its meter. */
  peakLimitFor(batteryNodeId: string): MarketSettings['peak'];
  /** Where Home Assistant keeps its past net load, without the appliances that we switch. */
  statistics(): StatisticSource[];
  view(): HouseholdView;
}

export interface CoordinatorHandle {
  neighbourhoodId: string;
  isLocal: boolean;
  accounts: Accounts;
  /** A home's set-up was corrected, so the site's past net load is wrong. */
  forgetNetLoad(): void;
  /** Several homes share one grid meter under that tariff, so no home's own peak is charged. */
  sharesMeterUnder(tariff: TariffHandle): boolean;
  view(): CoordinatorView;
}

/** The running services of one kind. Nodes start and stop in any order, so look a handle up each time it is needed. */
export interface Listing<Handle> {
  add(nodeId: string, handle: Handle): Undo;
  /** With an empty id: the only one, if there is exactly one. Several batteries are found as one. */
  find(nodeId: string): Handle | undefined;
  all(): Handle[];
}

export interface Directory {
  tariffs: Listing<TariffHandle>;
  batteries: Listing<BatteryHandle>;
  households: Listing<HouseholdHandle>;
  coordinators: Listing<CoordinatorHandle>;
  /** How each node words what residents read. */
  formats: Listing<() => Format>;
  /** Nodes that run no service, or none that a view covers, with the cause. */
  outOfService: Listing<{ name: string; problem: Problem }>;
}

function createListing<Handle>(combine?: (all: Handle[]) => Handle): Listing<Handle> {
  const handles = new Map<string, Handle>();
  let combined: Handle | undefined;
  return {
    add(nodeId, handle) {
      handles.set(nodeId, handle);
      combined = undefined;
      return () => {
        if (handles.get(nodeId) === handle) handles.delete(nodeId);
        combined = undefined;
      };
    },
    find(nodeId) {
      if (nodeId !== '') return handles.get(nodeId);
      if (handles.size <= 1) return handles.values().next().value;
      combined ??= combine?.([...handles.values()]);
      return combined;
    },
    all: () => [...handles.values()],
  };
}

export function createDirectory(): Directory {
  return {
    tariffs: createListing(),
    batteries: createListing(poolBatteries),
    households: createListing(),
    coordinators: createListing(),
    formats: createListing(),
    outOfService: createListing(),
  };
}
