import type { BatteryIntent } from '../../battery/logic/intent';
import type { Accounts } from '../../billing/accounts';
import type { Problem } from '../../common/explanation';
import type { Format } from '../../common/sentences/wording';
import type { Slot } from '../../common/time';
import type { StatisticSource } from '../../metering/statistics';
import type { BatterySpec, MarketSettings } from '../../planning/market/terms';
import type { PeakTariff } from '../../tariff/logic/peak-tariff';
import type { PriceSlot } from '../../tariff/logic/price-slot';
import type { Undo } from '../clock/clock';
import type { HomeAssistant } from '../home-assistant/home-assistant';
import type { BatteryView, CoordinatorView, HouseholdView, TariffView } from './views';

export interface TariffHandle {
  /** The known prices that touch the span. */
  prices(span: Slot): PriceSlot[];
  peak?: PeakTariff | undefined;
  /** Its own setting, or else Home Assistant's. */
  locale(): { timeZone?: string; currency?: string };
  view(): TariffView;
}

export interface BatteryHandle {
  /** With the reserve that holds now, or that must be reached for a coming outage. */
  spec(): BatterySpec;
  /** Undefined while the reading is missing, stale or implausible. */
  storedKwh(): number | undefined;
  /** On the AC side, charging positive. Measured, unless a slow sensor has yet to answer the last command. */
  powerKw(): number | undefined;
  /** How many times its usual price a write to the inverter has now, from 1 up. */
  writeScarcity?(): number;
  /** Measured, cumulative, and comparable only within one handle. */
  totals(): { chargedKwh: number; dischargedKwh: number };
  /** False when the inverter's own clamp does not see the whole site. */
  seesWholeSite(): boolean;
  homeAssistant?: HomeAssistant;
  /** Where Home Assistant keeps its past flow. Charging is positive. */
  statistics(): StatisticSource[];
  /** Repeat it on every tick. The battery decides what is worth writing. */
  command(intent: BatteryIntent): void;
  view(): BatteryView;
}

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
  /** With an empty id: the only one, if there is exactly one. */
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

function createListing<Handle>(): Listing<Handle> {
  const handles = new Map<string, Handle>();
  return {
    add(nodeId, handle) {
      handles.set(nodeId, handle);
      return () => {
        if (handles.get(nodeId) === handle) handles.delete(nodeId);
      };
    },
    find: (nodeId) => (nodeId === '' && handles.size === 1 ? handles.values().next().value : handles.get(nodeId)),
    all: () => [...handles.values()],
  };
}

export function createDirectory(): Directory {
  return {
    tariffs: createListing(),
    batteries: createListing(),
    households: createListing(),
    coordinators: createListing(),
    formats: createListing(),
    outOfService: createListing(),
  };
}
