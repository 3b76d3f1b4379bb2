// The download of Home Assistant's History panel: a row for each change of each entity, and no units.
import { InputError } from '../../common/explanation';
import { HOUR_MS, MINUTE_MS } from '../../common/time';
import { LIMITS } from '../limits';
import { quotedName } from '../messages';
import { type Meter, median, type SourceOptions, stepsOf } from '../meters/meter';
import { rolesByName } from '../meters/roles';
import { counterSpans, type MeterReadings } from '../meters/running-total';
import { type Unit, unitOf } from '../meters/units';
import type { Reading } from '../reading-options';
import { ANY_READING, readSeries } from '../series/read-series';
import type { Series } from '../series/series-builder';
import type { Spans } from '../series/slots';
import { UNKNOWN_WORDS } from '../table/number-cells';
import { cellOf, requireColumn, type Table } from '../table/table';

export const HISTORY_COLUMNS = ['entity_id', 'state', 'last_changed'];
/** A restart of Home Assistant makes every sensor unavailable for a moment. */
const BRIEF_OUTAGE_MS = 5 * MINUTE_MS;

/** A state holds until the next. Older rows, on whole hours, are the mean of the hour that ends there. */
function powerSpans({ timesMs, values }: MeterReadings, endMs: number): Spans {
  const spans = { startsMs: [] as number[], lengthsMs: [] as number[], kwh: [] as number[] };
  let isHourlyMean = true;
  let previousKw = Number.NaN;
  timesMs.forEach((timeMs, row) => {
    const nextMs = timesMs[row + 1] ?? endMs;
    // The first state is stamped with the start of the download, which may be a whole hour too.
    isHourlyMean &&= timeMs % HOUR_MS === 0 && (row > 0 || nextMs % HOUR_MS === 0);
    const lengthMs = isHourlyMean ? HOUR_MS : nextMs - timeMs;
    const kw = Number.isNaN(values[row]) && lengthMs <= BRIEF_OUTAGE_MS ? previousKw : (values[row] as number);
    previousKw = kw;
    if (lengthMs === 0) return;
    spans.startsMs.push(isHourlyMean ? timeMs - HOUR_MS : timeMs);
    spans.lengthsMs.push(lengthMs);
    spans.kwh.push((kw * lengthMs) / HOUR_MS);
  });
  return spans;
}

/** A counter that has no later row has not changed, as a solar meter after sunset. */
function heldUntil({ timesMs, values }: MeterReadings, endMs: number): MeterReadings {
  if (timesMs.at(-1) === endMs) return { timesMs, values };
  return {
    timesMs: Float64Array.from([...timesMs, endMs]),
    values: Float64Array.from([...values, values.at(-1) ?? 0]),
  };
}

export function readHistoryCsv(table: Table, options: SourceOptions, reading: Reading): Meter[] {
  const [entity, state] = [requireColumn(table, 'entity_id'), requireColumn(table, 'state')];
  const entityIds = new Set<string>();
  for (const row of table.rows()) if (entityIds.size < LIMITS.homes) entityIds.add(cellOf(row, entity));
  if (entityIds.size === 0) throw new InputError(`${table.path} has a header but no rows.`);
  const sensors = [...entityIds].filter((id) => /^(sensor|input_number|number)\./.test(id));
  const assigned = rolesByName(
    table.path,
    sensors.map((name) => ({ name })),
    options,
  );
  const units = assigned.map(({ name }) => unitOf(table.path, name, options.units));
  const chosen = new Set(assigned.map(({ name }) => name));
  const byEntity = readSeries(
    table,
    {
      time: { clock: requireColumn(table, 'last_changed') },
      corrections: 'any',
      name: entity,
      values: [state],
      range: ANY_READING,
      unknown: UNKNOWN_WORDS,
      skips: (row) => !chosen.has(cellOf(row, entity)),
    },
    reading,
  );
  const endMs = Math.max(...[...byEntity.values()].map(({ timesMs }) => timesMs.at(-1) as number));
  return assigned.map(({ name, role }, index) => {
    const { symbol, factor, quantity } = units[index] as Unit;
    const { timesMs, values } = byEntity.get(name) as Series;
    const readings = { timesMs, values: (values[0] as Float64Array).map((value) => value * factor) };
    if (quantity === 'power') {
      return { name, role, stepMs: HOUR_MS, readAs: `${symbol}, each state held`, ...powerSpans(readings, endMs) };
    }
    const report = (text: string): number => reading.notices.push(`${quotedName(name)}: ${text}`);
    const spans = counterSpans(heldUntil(readings, endMs), role === 'grid-import', report);
    // Only changes are recorded, so a meter may be quiet for hours. One that is read daily is still refused.
    const usualMs = median(stepsOf(timesMs));
    return {
      name,
      role,
      stepMs: usualMs < 20 * HOUR_MS ? HOUR_MS : usualMs,
      readAs: `${symbol}, running total`,
      ...spans,
    };
  });
}
