// Writers of the formats that are not plain tables.
import { strToU8, zipSync } from 'fflate';

export const zipOf = (files: Record<string, string>) =>
  Buffer.from(zipSync(Object.fromEntries(Object.entries(files).map(([name, text]) => [name, strToU8(text)]))));

/** A `Date` becomes a cell with a date format, whose clock is that of UTC. Text is shared, as Excel does it. */
export function workbookOf(sheets: Record<string, unknown[][]>) {
  const texts = new Map();
  const cell = (value, column, line) => {
    const letters =
      (column >= 26 ? String.fromCharCode(64 + Math.floor(column / 26)) : '') + String.fromCharCode(65 + (column % 26));
    const start = `<c r="${letters}${line}"`;
    if (value === '') return '';
    if (value instanceof Date) return `${start} s="1"><v>${25569 + value.getTime() / 864e5}</v></c>`;
    if (typeof value === 'number') return `${start}><v>${value}</v></c>`;
    if (!texts.has(value)) texts.set(value, texts.size);
    return `${start} t="s"><v>${texts.get(value)}</v></c>`;
  };
  const rowsXml = (rows) =>
    rows
      .map(
        (row, index) =>
          `<row r="${index + 1}">${row.map((value, column) => cell(value, column, index + 1)).join('')}</row>`,
      )
      .join('');
  const names = Object.keys(sheets);
  const parts = names.map((name, index) => [
    `xl/worksheets/s${index}.xml`,
    `<worksheet><sheetData>${rowsXml(sheets[name])}</sheetData></worksheet>`,
  ]);
  return zipOf({
    ...Object.fromEntries(parts),
    'xl/workbook.xml': `<workbook><sheets>${names.map((name, index) => `<sheet name="${name}" r:id="r${index}"/>`).join('')}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${names.map((_, index) => `<Relationship Id="r${index}" Target="worksheets/s${index}.xml"/>`).join('')}</Relationships>`,
    'xl/styles.xml':
      '<styleSheet><numFmts><numFmt numFmtId="164" formatCode="dd/mm/yyyy\\ hh:mm"/></numFmts><cellXfs><xf numFmtId="0"/><xf numFmtId="164"/></cellXfs></styleSheet>',
    'xl/sharedStrings.xml': `<sst>${[...texts.keys()].map((text) => `<si><t>${text.replaceAll('&', '&amp;')}</t></si>`).join('')}</sst>`,
  });
}

/** Each channel's values fill whole days from `firstDay` on. */
export function nem12Of(firstDay: string, minutes: number, channels: Record<string, number[]>, point = '4000000001') {
  const perDay = 1440 / minutes;
  const records = Object.entries(channels).flatMap(([suffix, values]) => [
    `200,${point},E1B1,1,${suffix},,9,${suffix.startsWith('Q') ? 'KVARH' : 'KWH'},${minutes},`,
    ...Array.from({ length: values.length / perDay }, (_, day) => {
      const date = new Date(Date.parse(firstDay) + day * 864e5).toISOString().slice(0, 10).replaceAll('-', '');
      return `300,${date},${values.slice(day * perDay, (day + 1) * perDay)},A,,,20260101000000,`;
    }),
  ]);
  return ['100,NEM12,202601010000,A,B', ...records, '900\n'].join('\n');
}

/** Each meter has a usage point of its own. The blocks come before the types that they link to. */
export function greenButtonOf(startMs: number, minutes: number, meters) {
  const entry = (links, content) =>
    `<entry>${links.map(([rel, href]) => `<link rel="${rel}" href="${href}"/>`).join('')}<content>${content}</content></entry>`;
  const reading = (value, index) =>
    `<espi:IntervalReading><espi:timePeriod><espi:duration>${minutes * 60}</espi:duration><espi:start>${startMs / 1000 + index * minutes * 60}</espi:start></espi:timePeriod><espi:value>${value}</espi:value></espi:IntervalReading>`;
  const data = meters.flatMap(({ values, service = 0 }, id) => [
    entry(
      [['self', `/p/${id}`]],
      `<espi:UsagePoint><espi:ServiceCategory><espi:kind>${service}</espi:kind></espi:ServiceCategory></espi:UsagePoint>`,
    ),
    entry(
      [
        ['self', `/p/${id}/m`],
        ['related', `/p/${id}/m/b`],
        ['related', `/t/${id}`],
      ],
      '<espi:MeterReading/>',
    ),
    entry([['up', `/p/${id}/m/b`]], `<espi:IntervalBlock>${values.map(reading).join('')}</espi:IntervalBlock>`),
  ]);
  const types = meters.map(({ direction = 1, power = 0 }, id) =>
    entry(
      [['self', `/t/${id}`]],
      `<espi:ReadingType><espi:flowDirection>${direction}</espi:flowDirection><espi:powerOfTenMultiplier>${power}</espi:powerOfTenMultiplier><espi:uom>72</espi:uom></espi:ReadingType>`,
    ),
  );
  return `<?xml version="1.0"?>\n<feed xmlns:espi="http://naesb.org/espi">${[...data, ...types.reverse()].join('\n')}</feed>`;
}
