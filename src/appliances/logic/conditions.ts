import type { DailyLoad } from '../../planning/forecast/daily-load';
import type { SiteRoom } from '../../planning/market/own-outlook';
import type { Outlook, QueueRule } from '../../planning/market/terms';
import type { Prices } from '../../tariff/logic/price-slot';

/** A capacity tariff, as the home's plan and guard see it. */
export interface PeakConditions {
  /** The mean import to stay under, and the same at a time, which is infinite in hours that do not count. */
  limitKw: number;
  limitKwAt(timeMs: number): number;
  /** Of the running window: whether it is guarded, the import that would bring its mean to the limit, and its rest. */
  counts: boolean;
  allowedKw: number;
  leftMs: number;
  /** The month's likely charge without the running window. */
  chargeAnyway(): number;
  /** The same if that window goes on with that much more. Where the guard may act, it stays within the limit. */
  chargeAhead(addedKw: number, isGuarded: boolean): number;
}

/** What a household tells its appliances about the present moment. */
export interface HomeConditions {
  timeZone: string;
  /** Home Assistant has yet to tell the time zone, and this machine's stands in. Nothing is held meanwhile. */
  isTimeZoneGuessed?: boolean;
  isWatchOnly: boolean;
  /** The household's automation is switched off: everything gets power. */
  isPaused: boolean;
  /** Absent while no price is known, and then nothing waits. It leaves out this home's own appliances. */
  outlook?: Outlook;
  /** Set when those prices allow for what the appliances last announced: see `Pull`. */
  pullPerKwh2?: number;
  /** The home's own load, without its appliances. Only under a limit. */
  dailyLoad?: DailyLoad;
  siteRoom?: SiteRoom;
  /** The grid's prices now. */
  prices?: Prices;
  /** Present under the `lyapunov` strategy, where the delay-aware queue decides instead of the outlook. */
  queueRule?: QueueRule;
  /** The home's exchange now, with its appliances and without the battery. Importing is positive. */
  netKw?: number;
  /** In its place while the battery's power is unknown: what the meter shows, battery and all. */
  fuseKw?: number;
  /** `netKw` is worked out from an energy counter, and so is rough. */
  isCounted?: boolean;
  /** The same for each phase, where sensors are given. */
  phaseKw?: (number | undefined)[];
  /** What a battery behind the home's own fuse is charging with. */
  chargingKw?: number;
  /** The main fuse. */
  powerLimitKw?: number;
  phaseLimitKw?: number;
  /** The grid operator's limit, while it is in force. */
  dimmedKw?: number;
  peak?: PeakConditions;
  /** The meter has no power yet, so nothing may be added under a limit. */
  isMeasuring?: boolean;
  /** The part of the site's import limit that this home is sure of. */
  siteShareKw?: number;
  /** The most that its steered loads may draw together. Absent while the coordinator is not heard. */
  capKw?: number;
  /** In place of those two, from a coordinator that sends no caps: the home's mean over the running slot. */
  grantedKw?: number;
}

/** What a home's appliances want in one slot. */
export interface ApplianceDemand {
  /** What they draw now, which the home's meter already shows. */
  drawingKw: number;
  /** Running or due: it will be drawn whatever the price. */
  firmKwh: number;
  /** What waiting appliances could take in this slot, were it cheap enough. */
  optionalKwh: number;
}
