// Puts the node's sources together as its settings say.

import { DAY_MS, type Slot, slotAt } from '../common/time';
import type { Rate } from './logic/price-rows';
import type { PriceSlot, Prices } from './logic/price-slot';
import { rowsTouching } from './logic/rate-series';
import { lessFee, pairPrices, withSurcharges } from './logic/tariff';
import { timetablePrices } from './logic/timetable';
import type { RateBook } from './rate-book';
import type { TariffSettings } from './settings';

/** The services ask for the same few spans on every tick. */
const RECENT_LISTS = 4;

export type ExportSource = Exclude<TariffSettings['exportSource'], 'automatic'> | 'message';

export function exportSourceOf({ exportSource, exportEntity, source, timetable }: TariffSettings): ExportSource {
  if (exportSource !== 'automatic') return exportSource;
  if (exportEntity !== '') return 'entity';
  const hasExports = [timetable, ...(timetable?.periods ?? [])].some((part) => part?.exportPrice !== undefined);
  return source === 'timetable' && hasExports ? 'timetable' : 'message';
}

export interface PriceSources {
  imports: RateBook;
  exports: RateBook;
  /** Undefined while Home Assistant has yet to tell it. */
  timeZone(): string | undefined;
}

export function createPriceList(settings: TariffSettings, sources: PriceSources): (span: Slot) => PriceSlot[] {
  const exportSource = exportSourceOf(settings);
  const timetable = settings.timetable && { exportPrice: settings.exportPrice, ...settings.timetable };
  let table: { timeZone: string; span: Slot; rows: PriceSlot[] } | undefined;
  const isTimetable = settings.source === 'timetable';
  let recent: { inputs: unknown[]; lists: (Slot & { rows: PriceSlot[] })[] } = { inputs: [], lists: [] };

  /** Time zone look-ups are slow and the same days are asked for on every tick, so some are worked out ahead. */
  function timetableRates(span: Slot, key: keyof Prices): Rate[] {
    const timeZone = timetable?.periods.length === 0 ? (sources.timeZone() ?? 'UTC') : sources.timeZone();
    if (!timetable || !timeZone) return [];
    if (table?.timeZone !== timeZone || span.startMs < table.span.startMs || span.endMs > table.span.endMs) {
      const days = { startMs: slotAt(span.startMs, DAY_MS).startMs - 8 * DAY_MS, endMs: span.endMs + 8 * DAY_MS };
      table = { timeZone, span: days, rows: timetablePrices(timetable, timeZone, days) };
    }
    return rowsTouching(table.rows, span).map((row) => ({ startMs: row.startMs, endMs: row.endMs, price: row[key] }));
  }

  function exportRates(bare: Rate[], span: Slot): Rate[] | undefined {
    if (exportSource === 'timetable') return timetableRates(span, 'exportPrice');
    if (exportSource === 'wholesale') return lessFee(bare, settings.exportFeePerKwh);
    if (exportSource === 'fixed' || (exportSource === 'message' && sources.exports.rates().length === 0))
      return undefined;
    // The day before holds the price that stands in where the export price is not known.
    const rates = sources.exports.during({ startMs: span.startMs - DAY_MS, endMs: span.endMs });
    const earlier =
      rates.length > 0
        ? []
        : sources.exports
            .rates()
            .filter(({ endMs }) => endMs <= span.startMs)
            .slice(-1);
    return lessFee([...earlier, ...rates], settings.exportFeePerKwh);
  }

  function pricesOf(bare: Rate[], whole: Slot): PriceSlot[] {
    const timedFees = settings.addsTimetable && !isTimetable ? timetableRates(whole, 'importPrice') : [];
    const imports = isTimetable ? bare : withSurcharges(bare, timedFees, settings);
    return pairPrices(imports, exportRates(bare, whole), settings.exportPrice);
  }

  return (span) => {
    const bare = isTimetable ? timetableRates(span, 'importPrice') : sources.imports.during(span);
    const [first, last] = [bare[0], bare.at(-1)];
    if (!first || !last) return [];
    const inputs = [sources.imports.filled(), sources.exports.filled(), sources.timeZone(), table];
    if (inputs.some((input, index) => input !== recent.inputs[index])) recent = { inputs, lists: [] };
    let list = recent.lists.find(({ startMs, endMs }) => startMs === first.startMs && endMs === last.endMs);
    if (!list) {
      const whole = { startMs: first.startMs, endMs: last.endMs };
      list = { ...whole, rows: pricesOf(bare, whole) };
      recent.lists = [list, ...recent.lists.slice(0, RECENT_LISTS - 1)];
    }
    return rowsTouching(list.rows, span);
  };
}
