// Prices as an exchange, a supplier or Home Assistant's History panel gives them.
import { InputError } from '../../common/explanation';
import { HOUR_MS } from '../../common/time';
import type { Rate } from '../../tariff/logic/price-rows';
import { priceDivisor, withoutDust } from '../../tariff/logic/price-unit';
import type { TableChannel } from '../layout/channels';
import { findLayout, type Layout } from '../layout/layout';
import { stampOfDays, statedStamp } from '../layout/stamps';
import { listed, quoted, quotedName } from '../messages';
import { intervalLengthsMs } from '../meters/registers';
import { calledBy } from '../meters/roles';
import type { Reading } from '../reading-options';
import { ANY_READING, readSeries } from '../series/read-series';
import type { Series } from '../series/series-builder';
import { headsOf } from '../table/head';
import { UNKNOWN_WORDS } from '../table/number-cells';
import { openFile } from '../table/open-file';
import { cellOf, findColumn, firstRows } from '../table/table';
import { foldedWords, OTHER_COMMODITY_WORDS, PRICE_WORDS } from '../words';
import { heldRates } from './held-rates';
import { currencyIn, doubtAboutUnit, PRICE_UNITS, priceUnitIn } from './price-units';

const EXPORT_WORDS = /export|outgoing|feed[ -]?in|einspeis|terug|inject/;
/** For a file with a column for each country: the countries that are one bidding zone. */
const AREAS_BY_ZONE: Record<string, RegExp> = {
  'Europe/Berlin': /^(deutschland|germany|ger\b)/,
  'Europe/Luxembourg': /^(deutschland|germany|ger\b)/,
  'Europe/Vienna': /^(osterreich|austria|at\b)/,
  'Europe/Amsterdam': /^(niederlande|netherlands|nl\b)/,
  'Europe/Brussels': /^(belgi|be\b)/,
  'Europe/Paris': /^(fran[ck]|fr\b)/,
  'Europe/Zurich': /^(schweiz|switzerland)/,
  'Europe/Warsaw': /^(pol[ea]n|pl\b)/,
  'Europe/Prague': /^(tschechien|czech)/,
  'Europe/Helsinki': /^(finland|fi\b)/,
};

export interface PriceReading {
  column?: string;
  unit?: string;
  /** Then a price without VAT is the one to take, where a file has both. */
  addsVat?: boolean;
  currency?: string;
}

/** Per kWh, as the source has them, before any fee. */
export interface SourcePrices {
  imports: Rate[];
  exports?: Rate[];
  currency?: string;
  /** What was read, for the user to check. */
  readAs: string;
}

function chooseChannels(
  { table, channels }: Layout,
  options: PriceReading,
  reading: Reading,
): [TableChannel, TableChannel?] {
  const says =
    (pattern: RegExp) =>
    ({ name }: TableChannel): boolean =>
      pattern.test(foldedWords(name));
  const filled = channels.filter((channel) => !channel.isEmpty && !says(OTHER_COMMODITY_WORDS)(channel));
  const priced = filled.filter(
    (channel) => says(PRICE_WORDS)(channel) || says(/\bvat\b/)(channel) || priceUnitIn(channel.name),
  );
  const candidates = priced.length > 0 ? priced : filled.filter((channel) => !says(/wh\b|\bm?w\b/)(channel));
  const exports = candidates.filter(says(EXPORT_WORDS));
  let imports = candidates.filter((channel) => !exports.includes(channel));
  if (options.column !== undefined) imports = calledBy(options.column, channels) as TableChannel[];
  else {
    // Sequence 1 is the European auction, and 2 a local one.
    const preferences = [
      AREAS_BY_ZONE[reading.timeZone ?? ''],
      /day[ -]ahead/,
      /sequence 1/,
      options.addsVat ? /excl?\b/ : /\bincl?\b/,
    ];
    for (const pattern of preferences)
      if (pattern && imports.some(says(pattern))) imports = imports.filter(says(pattern));
  }
  const [chosen] = imports;
  if (chosen && imports.length === 1)
    return [chosen, exports.length === 1 && exports[0] !== chosen ? exports[0] : undefined];
  const fault =
    imports.length > 1
      ? 'has several prices'
      : `has no column ${options.column === undefined ? 'of prices' : quotedName(options.column)}. It has`;
  const names = listed((imports.length > 1 ? imports : channels).map(({ name }) => name)) || 'no numbers';
  throw new InputError(`${table.path} ${fault}: ${names}. Name the one to use with --price-column.`);
}

function statedUnit({ table, time }: Layout, { name, labels }: TableChannel): string | undefined {
  const notes = table.preamble.map(({ cells }) => cells.join(' '));
  const stated = [name, ...labels, ...notes].map(priceUnitIn).find((unit) => unit !== undefined);
  if (stated) return stated;
  // Octopus' rates are in pence, and an exchange that names only the currency quotes per MWh.
  if (/^value (inc|exc) vat$/.test(foldedWords(name))) return 'p/kWh';
  if (/\b(cents?|ct|ore|pence)\b|\(p\)/.test(foldedWords(name))) return 'ct/kWh';
  return /^(delivery (start|period)|mtu)\b/.test(foldedWords(time.clock.name))
    ? `${currencyIn(name) ?? ''}/MWh`
    : undefined;
}

export function readPriceDownload(path: string, options: PriceReading, reading: Reading): SourcePrices {
  const file = openFile(path, reading);
  const layout = findLayout(file, headsOf(file), reading.notices);
  const { table, labelOf } = layout;
  const isHistory = layout.time.clock.key === 'lastchanged';
  const isStampedAtEnd =
    !isHistory && (statedStamp(table, layout.time) ?? stampOfDays(table, layout.time, reading)) === 'end';
  const [imported, exported] = chooseChannels(layout, options, reading);
  const currencyColumn = findColumn(table, 'currency');
  const currencyCells = firstRows(table, 1).map((row) => (currencyColumn ? cellOf(row, currencyColumn) : ''));
  const unit = options.unit ?? statedUnit(layout, imported);
  const currency = currencyIn([unit, imported.name, ...currencyCells].join(' '));

  function ratesOf(channel: TableChannel, ownUnit = '/kWh'): Rate[] {
    const divisor = priceDivisor(ownUnit);
    if (!divisor) throw new InputError(`${quoted(ownUnit)} is not the unit of a price. Give one like ${PRICE_UNITS}.`);
    const byName = readSeries(
      table,
      {
        time: { ...layout.time, isStampedAtEnd },
        values: [channel.column],
        range: ANY_READING,
        unknown: UNKNOWN_WORDS,
        corrections: isHistory ? 'any' : 'none',
        skips: (row) => labelOf(row) !== channel.label,
      },
      reading,
    );
    const {
      timesMs,
      values: [written],
    } = byName.get('') as Series;
    const values = (written as Float64Array).map((price) => price / divisor);
    const doubt = options.unit ? undefined : doubtAboutUnit(values, currency ?? options.currency ?? 'EUR');
    if (doubt)
      throw new InputError(
        `${path}, ${quotedName(channel.name)}: ${doubt} Give its unit with --price-unit, such as ${PRICE_UNITS}.`,
      );
    if (isHistory && timesMs[0] !== undefined && timesMs.subarray(0, 48).every((timeMs) => timeMs % HOUR_MS === 0)) {
      reading.notices.push(
        `${path}: each price holds from its time. In older history, Home Assistant stamps an hour's mean at its end, so prefer --price-entity.`,
      );
    }
    if (isHistory) return heldRates(timesMs, values, (timesMs.at(-1) as number) + HOUR_MS);
    const lengthsMs = timesMs.length > 1 ? intervalLengthsMs(timesMs, isStampedAtEnd) : [HOUR_MS];
    return Array.from(timesMs, (timeMs, row) => {
      const startMs = timeMs - (isStampedAtEnd ? (lengthsMs[row] as number) : 0);
      return { startMs, endMs: startMs + (lengthsMs[row] as number), price: withoutDust(values[row] as number) };
    }).filter(({ price }) => !Number.isNaN(price));
  }

  if (unit === undefined)
    reading.notices.push(
      `${path}: ${quotedName(imported.name)} has no unit, and is taken per kWh. --price-unit sets another.`,
    );
  if (isHistory) {
    const entities = new Set<string>();
    const entity = findColumn(table, 'entity_id');
    for (const row of table.rows()) if (entity && labelOf(row) === imported.label) entities.add(cellOf(row, entity));
    if (entities.size > 1)
      throw new InputError(
        `${path} has the entities ${listed([...entities])}. Download the history of the price alone.`,
      );
  }
  return {
    imports: ratesOf(imported, unit),
    exports: exported && ratesOf(exported, options.unit ?? statedUnit(layout, exported) ?? unit),
    currency,
    readAs: `${quotedName(imported.name)} in ${unit?.replace(/^\//, 'units/') ?? 'units/kWh'}`,
  };
}
