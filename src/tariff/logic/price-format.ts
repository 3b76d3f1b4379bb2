// What an integration needs beyond being read by its shape. Each has one file in `formats/`.
import { DateTime } from 'luxon';
import type { Fields, Rate } from './price-rows';
import { rowsTouching } from './rate-series';

/** An entity's state, as Home Assistant gives it. */
export interface PriceEntityState {
  entity_id?: string;
  state?: string | number | null;
  attributes?: Record<string, unknown>;
  last_updated?: string;
}

/** The picked entity, with its entry in Home Assistant's registry. */
export interface FetchContext {
  entityId: string;
  uniqueId: string;
  configEntryId?: string;
  deviceId?: string;
  /** Its state, in its own unit. */
  price?: number;
  nowMs: number;
  /** What earlier calls brought. */
  fetched: readonly Rate[];
}

export interface PriceFormat {
  /** For an integration that hands its coming prices over only when asked. */
  fetch?: {
    /** Its name in the entity registry. */
    platform: string;
    everyMs: number;
    /** The calls worth making now. */
    calls(context: FetchContext): { action: string; entityId?: string; data: Fields }[];
    /** They are predictions, so the sensor's own price overrules them. */
    isForecast?: boolean;
  };
  /** Other entities that hold the rest of this one's prices. */
  siblings?(entityId: string): string[];
  /** Rows of `start`, `end` and `pricePerKWh`. Undefined for what is not in this format. */
  rowsOfState?(attributes: Fields): Fields[] | undefined;
  /** Likewise. `entityWords` are those of the entity's names, in lower case with spaces around each. */
  rowsOfResponse?(response: Fields, entityWords: string): Fields[] | undefined;
}

/** Europe's day-ahead results are out a little before 13:00, Central European Time. */
const EARLIEST_RESULTS_HOUR = 12;

export function covers(rates: readonly Rate[], timeMs: number): boolean {
  return rowsTouching(rates, { startMs: timeMs, endMs: timeMs + 1 }).length > 0;
}

/** The dates of the market days that may be published, and are not fetched yet. */
export function missingMarketDays({ nowMs, fetched }: Pick<FetchContext, 'nowMs' | 'fetched'>): string[] {
  const today = DateTime.fromMillis(nowMs, { zone: 'Europe/Brussels' });
  const days = today.hour >= EARLIEST_RESULTS_HOUR ? [today, today.plus({ days: 1 })] : [today];
  return days.filter((day) => !covers(fetched, day.endOf('day').toMillis())).map((day) => day.toFormat('yyyy-MM-dd'));
}
