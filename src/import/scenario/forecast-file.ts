import { InputError } from '../../common/explanation';
import { HOUR_MS } from '../../common/time';
import { LIMITS } from '../limits';
import { listed } from '../messages';
import type { Reading } from '../reading-options';
import { readSeries } from '../series/read-series';
import { rowLengthsMs } from '../series/row-lengths';
import type { Series } from '../series/series-builder';
import { energyPerSlot, type SlotGrid } from '../series/slots';
import { findColumn, openTable, requireColumn } from '../table/table';

import { namedTimeColumns } from '../time/time-cells';

const CURE = 'A forecast file has time and pv_kwh, and home where there are several.';

function onGrid({ timesMs, values }: Series, grid: SlotGrid): Float64Array {
  const lengthsMs = timesMs.length > 1 ? rowLengthsMs(timesMs, HOUR_MS).map((ms) => Math.min(ms, HOUR_MS)) : [HOUR_MS];
  return energyPerSlot({ startsMs: timesMs, lengthsMs, kwh: values[0] as Float64Array }, grid);
}

/** The forecast solar energy in each slot, by home. A slot that the file does not cover is NaN. */
export function readForecast(path: string, ids: string[], grid: SlotGrid, reading: Reading): Map<string, Float64Array> {
  const table = openTable(path, reading, ['time', 'home', 'pv_kwh']);
  const [time, values] = [requireColumn(table, 'time', CURE), [requireColumn(table, 'pv_kwh', CURE)]];
  const name = ids.length > 1 ? requireColumn(table, 'home', CURE) : findColumn(table, 'home');
  const byHome = readSeries(
    table,
    { time: namedTimeColumns(table, time), name, values, range: [0, LIMITS.slotKwh], corrections: 'few' },
    reading,
  );
  const strangers = name ? [...byHome.keys()].filter((id) => !ids.includes(id)) : [];
  if (strangers.length > 0)
    throw new InputError(`${path} names ${listed(strangers)}, but the homes are ${listed(ids)}.`);
  const forecasts = new Map([...byHome].map(([id, series]) => [id || (ids[0] as string), onGrid(series, grid)]));
  const without = ids.filter((id) => forecasts.get(id)?.every(Number.isNaN) ?? true);
  if (without.length === ids.length)
    throw new InputError(`${path} has no forecast for the period that the homes cover.`);
  if (without.length > 0) reading.notices.push(`${path}: there is no forecast for ${listed(without)}.`);
  return forecasts;
}
