// The entries of a Green Button feed, and the links that tie each block of readings to what it measures.
import { InputError } from '../../common/explanation';
import { SECOND_MS } from '../../common/time';
import { LIMITS } from '../limits';
import { quoted } from '../messages';
import type { MeterRole } from '../meters/meter';
import type { TextFile } from '../table/text-file';
import { readXml } from '../table/xml';

/** The standard's codes. */
export const [WATT_HOURS, WATTS] = ['72', '38'];
const ELECTRICITY = ['0', '1', '2'];
const DIRECTIONS: Record<string, [string, MeterRole]> = {
  1: ['delivered', 'grid-import'],
  19: ['received', 'grid-export'],
  4: ['net', 'grid-import'],
};

type Interval = [startMs: number, lengthMs: number, value: number];

interface Entry {
  kind?: string;
  self?: string;
  up?: string;
  related: string[];
  fields: Record<string, string>;
  intervals: Interval[];
}

export interface Stream {
  name: string;
  role?: MeterRole;
  type: Record<string, string>;
  intervals: Interval[];
}

function intervalOf(path: string, { start = '', duration = '', value = '' }: Record<string, string>): Interval {
  const year = new Date(Number(start) * SECOND_MS).getUTCFullYear();
  if (
    !(year >= LIMITS.firstYear && year <= LIMITS.lastYear) ||
    !(Number(duration) >= 0) ||
    !Number.isFinite(Number(value))
  ) {
    const rule = `It needs a start in Unix seconds within the years ${LIMITS.firstYear} to ${LIMITS.lastYear}, a duration and a number.`;
    throw new InputError(
      `${path}: a reading has the start ${quoted(start)}, duration ${quoted(duration)} and value ${quoted(value)}. ${rule}`,
    );
  }
  return [Number(start) * SECOND_MS, Number(duration) * SECOND_MS, value === '' ? Number.NaN : Number(value)];
}

export function readEntries(file: TextFile): Entry[] {
  const entries: Entry[] = [];
  let entry: Entry = { related: [], fields: {}, intervals: [] };
  let reading: Record<string, string> | undefined;
  readXml(file.path, file.blocks(), {
    open(name, { rel, href = '' }, parents) {
      if (name === 'entry') entry = { related: [], fields: {}, intervals: [] };
      if (name === 'IntervalReading') reading = {};
      if (parents.at(-1) === 'content') entry.kind = name;
      if (name === 'link' && rel === 'related') entry.related.push(href);
      if (name === 'link' && (rel === 'self' || rel === 'up')) entry[rel] = href;
    },
    close(name, text, parents) {
      if (name === 'entry' && entry.kind) entries.push(entry);
      else if (name === 'IntervalReading' && reading) {
        entry.intervals.push(intervalOf(file.path, reading));
        reading = undefined;
      } else if (reading) reading[name] = text.trim();
      else if (['ReadingType', 'ServiceCategory'].includes(parents.at(-1) ?? '')) entry.fields[name] = text.trim();
    },
  });
  return entries;
}

export function streamsOf(path: string, entries: Entry[]): Stream[] {
  const [types = [], readings = [], points = []] = ['ReadingType', 'MeterReading', 'UsagePoint'].map((kind) =>
    entries.filter((entry) => entry.kind === kind),
  );
  if (Math.max(types.length, readings.length, points.length) > LIMITS.homes)
    throw new InputError(`${path} has more than the limit of ${LIMITS.homes} meters.`);
  const owns = (parent: Entry, child: Entry): boolean =>
    parent.related.includes(child.up ?? '\0') ||
    (parent.self !== undefined && (child.self ?? child.up)?.startsWith(`${parent.self}/`) === true);
  const streams = new Map<Entry, Stream>();
  for (const block of entries.filter(({ intervals }) => intervals.length > 0)) {
    const reading = readings.find((each) => owns(each, block));
    const linked = types.find(({ self }) => self !== undefined && reading?.related.includes(self));
    // A feed without links can only be read where each type is followed by its blocks.
    const isInOrder =
      entries.find(({ kind, intervals }) => kind === 'ReadingType' || intervals.length > 0) === types[0];
    const above = (kind: string): Entry | undefined =>
      entries.slice(0, entries.indexOf(block)).findLast((entry) => entry.kind === kind);
    const takesTurns = (): boolean =>
      isInOrder &&
      types.every(
        (type) =>
          entries.slice(entries.indexOf(type) + 1).find(({ kind }) => kind !== 'MeterReading')?.intervals.length,
      );
    const type = linked ?? (types.length === 1 ? types[0] : takesTurns() ? above('ReadingType') : undefined);
    if (!type)
      throw new InputError(
        `${path} does not link its readings to a ReadingType, so their unit and direction are unknown. Download it as CSV.`,
      );
    const key = reading ?? type;
    if (!streams.has(key)) {
      const service = (points.find((each) => owns(each, reading ?? block)) ?? above('UsagePoint'))?.fields.kind ?? '0';
      const { commodity = '1', flowDirection = '1', uom = '' } = type.fields;
      const isElectric = service === '0' && ELECTRICITY.includes(commodity);
      const [direction, role] = DIRECTIONS[flowDirection] ?? [`direction ${flowDirection}`];
      const what = !isElectric
        ? 'gas or water'
        : uom === WATT_HOURS
          ? 'energy'
          : uom === WATTS
            ? 'power'
            : `unit ${uom}`;
      streams.set(key, {
        name: `${what} ${direction} ${streams.size + 1}`,
        role: what === 'energy' ? role : undefined,
        type: type.fields,
        intervals: [],
      });
    }
    for (const interval of block.intervals) streams.get(key)?.intervals.push(interval);
  }
  return [...streams.values()];
}
