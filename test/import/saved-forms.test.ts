import { DateTime } from 'luxon';
import { describe, expect, it } from 'vitest';
import { HOUR_MS } from '../../src/common/time';
import { BASE, load, times } from './support';

// Three days around the night in which Berlin's clocks go back.
const hours = times(73, (hour) =>
  DateTime.fromMillis(Date.parse('2026-10-23T22:00:00Z') + hour * HOUR_MS, { zone: 'Europe/Berlin', locale: 'en-US' }),
);
const iso = (time) => time.toISO({ suppressMilliseconds: true });
const clean = {
  homes: [
    ['time', 'home', 'load_kwh', 'pv_kwh'],
    ...hours.flatMap((time, hour) =>
      ['007', 'Müller’s €'].map((id, home) => [
        iso(time),
        id,
        (1 + home + hour / 37).toFixed(3),
        (hour / 50).toFixed(3),
      ]),
    ),
  ],
  prices: [
    ['time', 'import_price', 'export_price'],
    ...hours.map((time, hour) => [iso(time), (0.2 + hour / 300).toFixed(4), (hour / 500 - 0.02).toFixed(4)]),
  ],
};

const text = (rows, delimiter = ',', lineEnd = '\n') => rows.map((row) => row.join(delimiter) + lineEnd).join('');
const cells = (rows, change) => rows.map((row) => row.map(change));
const commas = (rows) => cells(rows, (cell) => cell.replace(/^(-?\d+)\.(\d+)$/, '$1,$2'));
const inQuotes = (rows) => cells(rows, (cell) => `"${cell}"`);
const retimed = ([header, ...rows], write) => [
  header,
  ...rows.map(([time, ...rest]) => [write(DateTime.fromISO(time, { setZone: true, locale: 'en-US' })), ...rest]),
];
const local = (rows, format) => retimed(rows, (time) => time.toFormat(format));
const newestFirst = ([header, ...rows]) => [header, ...rows.toReversed()];
const utf16 = (content) => Buffer.from(content, 'utf16le');

const FORMS = {
  'a byte-order mark': (rows) => `\uFEFF${text(rows)}`,
  'UTF-16 with tabs, as Excel saves Unicode text': (rows) => utf16(`\uFEFF${text(rows, '\t', '\r\n')}`),
  'big-endian UTF-16': (rows) => utf16(`\uFEFF${text(rows)}`).swap16(),
  'UTF-16 without a mark': (rows) => utf16(text(rows)),
  'a Windows code page': (rows) =>
    Buffer.from(`Zähler\n${text(rows)}`.replaceAll('€', '\x80').replaceAll('’', '\x92'), 'latin1'),
  'CRLF line ends': (rows) => text(rows, ',', '\r\n'),
  'CR line ends': (rows) => text(rows, ',', '\r'),
  'no final line end': (rows) => text(rows).trimEnd(),
  'semicolons and decimal commas': (rows) => text(commas(rows), ';'),
  'semicolons and decimal points': (rows) => text(rows, ';'),
  'a sep= line': (rows) => `sep=|\n${text(rows, '|')}`,
  'quoted cells': (rows) => text(inQuotes(rows)),
  'quoted decimal commas between commas': (rows) => text(inQuotes(commas(rows))),
  'spaces around cells': (rows) => text(rows, ' , '),
  'other case and spacing in the header': ([header, ...rows]) =>
    text([header.map((name) => ` ${name.toUpperCase().replace('_KWH', ' (kWh)').replace('_', ' ')}`), ...rows]),
  'another column order': (rows) => text(rows.map((row) => row.toReversed())),
  'an extra column with quotes and line breaks': (rows) =>
    text(rows.map((row, index) => [index === 0 ? 'Remark' : '"a, ""b""\nc"', ...row])),
  'a title above the header': (rows) => `"Export, of my time\nPeriod:,October\n\n${text(rows)}`,
  'empty rows': (rows) => text(rows.flatMap((row) => [row, [], row.map(() => '')])),
  'a header repeated where two files were joined': (rows) => text(rows.toSpliced(20, 0, rows[0])),
  'a row of totals': (rows) => text([...rows, ['Total', '', '12']]),
  'every row twice': (rows) => text([...rows, ...rows.slice(1)]),
  'unsorted rows': ([header, ...rows]) =>
    text([header, ...rows.map((_, index) => rows[(index * 31 + 1) % rows.length])]),
  'times in UTC with milliseconds': (rows) => text(retimed(rows, (time) => time.toUTC().toISO())),
  'local times without an offset': (rows) => text(local(rows, 'yyyy-MM-dd HH:mm')),
  'local times, newest first': (rows) => text(newestFirst(local(rows, "yyyy-MM-dd'T'HH:mm:ss"))),
  'dotted dates': (rows) => text(commas(local(rows, 'dd.MM.yy HH:mm')), ';'),
  'the day first': (rows) => text(local(rows, 'dd/MM/yyyy HH:mm')),
  'the month first, with AM and PM': (rows) => text(local(rows, 'M/d/yyyy h:mm:ss a')),
  'month names': (rows) => text(local(rows, 'd-MMM-yyyy H:mm')),
  'Unix seconds': (rows) => text(retimed(rows, (time) => time.toSeconds())),
  "a spreadsheet's day numbers": (rows) =>
    text(retimed(rows, (time) => (25569 + (time.toSeconds() + time.offset * 60) / 86400).toFixed(5))),
  'ranges of time': (rows) => text(local(rows, 'yyyy-MM-dd,HH:00-HH:59')).replace('time', 'Date,Time'),
  'the date and the time in two columns': (rows) => text(local(rows, 'yyyy-MM-dd,HH:mm')).replace('time', 'Date,Time'),
};

const cleanFiles = { homes: text(clean.homes), prices: text(clean.prices) };
const dataOf = async (files) => ({
  ...(await load({ ...cleanFiles, ...files })),
  notices: undefined,
  sourcePaths: undefined,
});

it('reads the clean files to the values in them', async () => {
  const { homes, prices, slotCount, notices } = await load(cleanFiles);
  expect([slotCount, notices, homes.map(({ id }) => id)]).toEqual([73, [], ['007', 'Müller’s €']]);
  expect([homes[1].loadKwh[37], homes[0].pvKwh[50], prices[0].exportPrice]).toEqual([3, 1, -0.02]);
});

describe.each(['homes', 'prices'])('the %s file gives the same result as a clean one', (file) => {
  it.each(Object.entries(FORMS))('with %s', async (_, save) => {
    expect(await dataOf({ [file]: save(clean[file]) })).toEqual(await dataOf({}));
  });
});

describe('the scenario gives the same result as a clean one', () => {
  const json = JSON.stringify(BASE, undefined, 2);
  it.each(
    Object.entries({
      'a byte-order mark': `\uFEFF${json}`,
      'UTF-16': utf16(`\uFEFF${json.replaceAll('\n', '\r\n')}`),
      'comments and a trailing comma': `// ours\n${json.replace('\n}', ', /* "x" */ "note": "http://a",\n}')}`,
      'Windows paths': json.replace('homes.csv', '.\\\\homes.csv'),
    }),
  )('with %s', async (_, saved) => {
    expect(await dataOf({ json: saved })).toEqual(await dataOf({}));
  });
});

it('keeps line numbers right across blocks, CRLF and line breaks in quotes', async () => {
  const remark = `"${'x'.repeat(900)}\r\ny"`;
  const rows = clean.homes.map((row, index) => [...row, index === 0 ? 'remark' : remark]);
  rows[140][2] = 'oops';
  await expect(load({ ...cleanFiles, homes: text(rows, ',', '\r\n') })).rejects.toThrow('line 280, column "load_kwh"');
});
