// What passes between the page, Node-RED and the process that replays.
import type { Rules } from '../../backtest/replay';
import type { Meter } from '../../import/meters/meter';
import type { BatterySpec } from '../../planning/market/terms';
import type { Rate } from '../../tariff/logic/price-rows';
import type { PriceSlot } from '../../tariff/logic/price-slot';
import type { TariffSettings } from '../../tariff/settings';
import type { JobState } from './job-state';

/** The uploads lie one after another in this file of the job's folder. */
export const UPLOAD_FILE = 'upload';

export interface PricesInUse {
  tariff?: TariffSettings;
  /** The past of the tariff's entities. */
  imports: Rate[];
  exports: Rate[];
  /** What the nodes paid lately, for where that past is missing. */
  recent: PriceSlot[];
}

export interface JobOrder {
  name: string;
  timeZone: string;
  currency: string;
  rules: Rules;
  battery?: BatterySpec;
  prices: PricesInUse;
  /** Home Assistant's statistics, or else the uploaded files. */
  homes: { id: string; meters: Meter[] }[];
  files: { name: string; bytes: number }[];
  /** Flags of `battery-commons import`, as the user typed them. */
  flags: string;
}

export type JobNews = Exclude<JobState, { stage: 'reading' }>;
