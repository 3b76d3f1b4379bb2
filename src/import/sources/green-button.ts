// Green Button XML (NAESB ESPI), as the meters of one home.

import { InputError } from '../../common/explanation';
import { HOUR_MS, isoSeconds, SECOND_MS } from '../../common/time';
import { listed, quotedName } from '../messages';
import { type Meter, type MeterRole, median, type SourceOptions } from '../meters/meter';
import { declaredRoles, HOW_TO_NAME } from '../meters/roles';
import { counterSpans } from '../meters/running-total';
import type { TextFile } from '../table/text-file';
import { readEntries, type Stream, streamsOf, WATT_HOURS, WATTS } from './green-button-feed';

/** The standard's codes for values that accumulate. */
const RUNNING_TOTALS = ['1', '2', '3', '9'];

export function isXml(file: TextFile): boolean {
  const [start = ''] = file.blocks();
  return /^\s*<[?!\w]/.test(start);
}

function meterOf(path: string, { name, type, intervals }: Stream, role: MeterRole, notices: string[]): Meter {
  if (type.uom !== WATT_HOURS && type.uom !== WATTS)
    throw new InputError(`${path}: ${quotedName(name)} is in neither Wh nor W.`);
  const factor = 10 ** Number(type.powerOfTenMultiplier || 0) / 1000;
  const rows = intervals
    .toSorted(([a], [b]) => a - b)
    .filter(([startMs, lengthMs, value], index, all) => {
      const [earlierMs = -Infinity, earlierLengthMs = 0, earlier] = all[index - 1] ?? [];
      if (startMs > earlierMs && startMs >= earlierMs + earlierLengthMs) return true;
      if (startMs === earlierMs && lengthMs === earlierLengthMs && Object.is(value, earlier)) return false;
      throw new InputError(
        `${path}: ${quotedName(name)} has two different readings for ${isoSeconds(startMs)}. Download one meter at a time, or as CSV.`,
      );
    });
  const startsMs = Float64Array.from(rows, ([startMs]) => startMs);
  const lengthsMs = Float64Array.from(rows, ([, lengthMs]) => lengthMs || Number(type.intervalLength ?? 0) * SECOND_MS);
  if (!lengthsMs.every((lengthMs) => lengthMs > 0))
    throw new InputError(`${path}: ${quotedName(name)} has readings without a duration. Download it as CSV.`);
  const kwh = Float64Array.from(
    rows,
    ([, , value], row) => value * factor * (type.uom === WATTS ? (lengthsMs[row] as number) / HOUR_MS : 1),
  );
  const meter = { name, role, stepMs: median(lengthsMs), readAs: 'Green Button', startsMs, lengthsMs, kwh };
  // Some feeds call their intervals cumulative, so the values must bear it out.
  const falls = kwh.filter((value, row) => value < (kwh[row - 1] ?? 0)).length;
  if (!RUNNING_TOTALS.includes(type.accumulationBehaviour ?? '') || falls > kwh.length / 20) return meter;
  const totals = { timesMs: startsMs.map((startMs, row) => startMs + (lengthsMs[row] as number)), values: kwh };
  return {
    ...meter,
    readAs: 'Green Button, running total',
    ...counterSpans(totals, false, (text) => notices.push(`${quotedName(name)}: ${text}`)),
  };
}

export function readGreenButton(file: TextFile, options: SourceOptions, notices: string[]): Meter[] {
  const { path } = file;
  const streams = streamsOf(path, readEntries(file));
  if (streams.length === 0)
    throw new InputError(
      `${path} is XML or a web page without Green Button readings. Download the data as CSV or xlsx.`,
    );
  const stepOf = ({ intervals }: Stream): number => intervals[0]?.[1] ?? 0;
  const isNet = ({ type }: Stream): boolean => type.flowDirection === '4';
  const usable = streams.filter(({ role }) => role);
  // Totals by the day or month, and the net of both directions, repeat what the other readings hold.
  const fine = usable.filter((stream) => stepOf(stream) <= Math.max(HOUR_MS, Math.min(...usable.map(stepOf))));
  const hasBothWays = new Set(fine.filter((stream) => !isNet(stream)).map(({ role }) => role)).size === 2;
  const chosen = fine.some(isNet) ? fine.filter((stream) => isNet(stream) !== hasBothWays) : fine;
  const isClear = new Set(chosen.map(({ role }) => role)).size === chosen.length;
  if (!isClear && Object.keys(options.names).length === 0) {
    throw new InputError(`${path} has several meters: ${listed(chosen.map(({ name }) => name))}. ${HOW_TO_NAME}`);
  }
  const declared = isClear ? chosen.map(({ name, role }) => ({ name, role: role as MeterRole })) : [];
  return declaredRoles(
    path,
    streams.map(({ name }) => name),
    declared,
    options,
  ).map(({ name, role }) => meterOf(path, streams.find((stream) => stream.name === name) as Stream, role, notices));
}
