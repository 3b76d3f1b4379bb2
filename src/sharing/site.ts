import { DateTime } from 'luxon';
import type { MemberTerms, MoneyRules } from '../billing/logic/facts';
import { sum } from '../common/numbers';
import { followBattery, withoutBattery } from '../metering/battery-flow';
import { type Exchange, type GridMeter, openGridMeter } from '../metering/grid-meter';
import type { StatisticSource } from '../metering/statistics';
import type { MarketSettings } from '../planning/market/terms';
import type { BatteryHandle, HouseholdHandle, TariffHandle } from '../platform/services/directory';
import type { ServiceContext } from '../platform/services/service';
import type { SlotMeasurement } from './logic/state';
import { idOf } from './protocol/topics';
import type { CoordinatorSettings } from './settings';
import type { StoredCoordinator } from './stored';

/** What the coordinator sees around it: the other nodes, the site's meter and its own settings. */
export interface CoordinatorSite {
  grid: GridMeter;
  tariff(): TariffHandle | undefined;
  battery(): BatteryHandle | undefined;
  /** The same list until the membership changes. */
  members(): MemberTerms[];
  marketSettings(): MarketSettings;
  moneyRules(): MoneyRules;
  /** All homes together, without the battery. Undefined when that is not measured here. */
  netKw(): number | undefined;
  /** Some member runs in another Node-RED. */
  isSpread(): boolean;
  /** The energy since the last call. */
  measure(): SlotMeasurement;
  statistics(): StatisticSource[];
  close(): void;
}

function listedMembers({ members }: CoordinatorSettings, zone: string): MemberTerms[] {
  const midnight = (day: string, days: number): number | undefined =>
    day === '' ? undefined : DateTime.fromISO(day, { zone }).plus({ days }).toMillis();
  return members.map(({ name, share, joined, left, connectionKw, exportLimitKw }) => ({
    id: idOf(name),
    name,
    share,
    joinedMs: midnight(joined, 0),
    leftMs: midnight(left, 1),
    connectionKw,
    exportLimitKw,
  }));
}

const toWh = (kwh: number): number => Math.round(1000 * kwh);

/** Carries the remainder on, or a steady power would be rounded the same way in every slot. */
function createWhCounter(): (kwh: number) => number {
  let totalKwh = 0;
  return (kwh) => {
    const beforeWh = toWh(totalKwh);
    totalKwh += kwh;
    return toWh(totalKwh) - beforeWh;
  };
}

export function openSite(
  context: ServiceContext,
  settings: CoordinatorSettings,
  stored: StoredCoordinator,
  isLocal: boolean,
): CoordinatorSite {
  const { host, homeAssistant } = context;
  const { directory } = host;
  const grid = openGridMeter(context, settings, { maxKw: settings.maxHomeKw * (settings.members.length + 2) });
  const tariff = (): TariffHandle | undefined => directory.tariffs.find(settings.tariff);
  const battery = (): BatteryHandle | undefined => directory.batteries.find(settings.battery);
  const timeZone = (): string =>
    tariff()?.locale().timeZone ?? homeAssistant?.locale()?.timeZone ?? stored.timeZone ?? host.timeZone;
  const currency = (): string =>
    tariff()?.locale().currency || homeAssistant?.locale()?.currency || stored.currency || '';
  const takeBattery = followBattery(battery);
  const [countChargedWh, countDischargedWh] = [createWhCounter(), createWhCounter()];
  /** A household that is being redeployed stays a member. */
  const localNames = new Map<string, string>();
  let cached: { key: string; members: MemberTerms[] } | undefined;
  /** Absent until the meter has been read at the start of a slot. */
  let lastExchange: Exchange | undefined;

  function members(): MemberTerms[] {
    for (const household of isLocal ? directory.households.all() : [])
      if (household.isLocal) localNames.set(household.id, household.name);
    const key = `${timeZone()} ${localNames.size}`;
    if (cached?.key !== key) {
      const listed = listedMembers(settings, timeZone());
      const unlisted = [...localNames].filter(([id]) => !listed.some((member) => member.id === id));
      cached = { key, members: [...listed, ...unlisted.map(([id, name]) => ({ id, name, share: 1 }))] };
    }
    return cached.members;
  }

  /** Their meters can be read directly when every member runs in this Node-RED. */
  function allHouseholds(): HouseholdHandle[] {
    const here = directory.households.all();
    const current = members().filter(({ leftMs = Number.POSITIVE_INFINITY }) => host.clock.nowMs() < leftMs);
    if (here.length < current.length) return [];
    const byId = new Map(here.map((household) => [household.id, household]));
    const found = current.map(({ id }) => byId.get(id));
    return found.every((household) => household !== undefined) ? found : [];
  }

  function netKw(): number | undefined {
    const gridKw = grid.netKw();
    const batteryKw = battery() ? battery()?.powerKw() : 0;
    if (gridKw !== undefined && batteryKw !== undefined) return gridKw - batteryKw;
    const readings = allHouseholds().map((household) => household.netKw());
    return readings.length > 0 && readings.every((kw) => kw !== undefined) ? sum(readings) : undefined;
  }

  return {
    grid,
    tariff,
    battery,
    members,
    netKw,
    isSpread: () => members().length > 0 && allHouseholds().length === 0,
    marketSettings() {
      const { strategy, sharing, importLimitKw, costWeight, targetLevelKwh } = settings;
      return {
        strategy,
        sharing,
        importLimitKw,
        exportLimitKw: settings.exportLimitKw,
        curtails: members().length === 1 && allHouseholds()[0]?.curtails(),
        fuseKw: members().length === 1 ? allHouseholds()[0]?.fuseKwFor(settings.battery) : undefined,
        peak: tariff()?.peak && members().length === 1 ? allHouseholds()[0]?.peakLimitFor(settings.battery) : undefined,
        costWeight,
        targetLevelKwh,
        timeZone: timeZone(),
        battery: battery()?.spec(),
      };
    },
    moneyRules() {
      const { metering, feePerSharedKwh, standingChargePerDay, maxHomeKw, commonLoadKw } = settings;
      const wearPerKwh = battery()?.spec().wearPerKwh ?? 0;
      return {
        metering,
        feePerSharedKwh,
        standingChargePerDay,
        maxHomeKw,
        commonLoadKw,
        wearPerKwh,
        currency: currency(),
        timeZone: timeZone(),
        members: members(),
      };
    },
    measure() {
      const { chargedKwh, dischargedKwh } = takeBattery();
      const from = lastExchange;
      lastExchange = grid.isInUse() && grid.problems().length === 0 ? grid.totals() : undefined;
      const site = from &&
        lastExchange && {
          importWh: toWh(lastExchange.importKwh) - toWh(from.importKwh),
          exportWh: toWh(lastExchange.exportKwh) - toWh(from.exportKwh),
        };
      return {
        batteryChargedWh: countChargedWh(chargedKwh),
        batteryDischargedWh: countDischargedWh(dischargedKwh),
        site,
      };
    },
    statistics() {
      const sources = allHouseholds().map((household) => household.statistics());
      const appliances = sources.flat().filter(({ isOptional }) => isOptional);
      if (settings.gridEntity !== '') {
        const metered = withoutBattery(grid.statistics(), battery());
        return metered.length > 0 ? [...metered, ...appliances] : [];
      }
      return sources.every((own) => own.length > 0) ? sources.flat() : [];
    },
    close() {
      for (const sensor of Object.values(grid.sensors)) sensor.close();
    },
  };
}
