import { zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { sum } from '../../src/common/numbers';
import { HOUR_MS } from '../../src/common/time';
import { greenButtonOf, nem12Of, workbookOf, zipOf } from './formats';
import { at, BASE, csv, folderWith, homeLines, homesCsv, load, runImport, START_MS, times } from './support';

const kwh = (hour) => 1 + ((hour * 7) % 5);
const day = times(24, kwh);
const local = (hour) => at(hour).replace('T', ' ').slice(0, 16);
const table = (header, rowsAt, hours = 24) =>
  csv(header, times(hours, (hour) => [rowsAt(hour)].flat().map((row) => `${local(hour)},${row}`)).flat());

function read(content, ...flags) {
  const path = folderWith({ file: content });
  return runImport(path, path('file'), '--time-zone', 'UTC', ...flags);
}

describe('rows with the same time', () => {
  const twoMeters = table('time,Meter,Import kWh', (hour) => [`1001,${kwh(hour)}`, `1002,${hour % 3}`]);

  it('are divided by a column, and a flag chooses', async () => {
    await expect(read(twoMeters)).rejects.toThrow(/any of "Import kWh 1001", "Import kWh 1002".*--grid-import/);
    expect((await read(twoMeters, '--grid-import', '1001')).load).toEqual(day);
  });

  it('are not added up because their labels are numbers', async () => {
    await expect(read(table('time,Channel,Usage kWh', (hour) => [`1,${kwh(hour)}`, '2,0.5']))).rejects.toThrow(
      'any of',
    );
    await expect(read(table('time,Direction,Usage kWh', (hour) => `${hour % 2 ? 'IN' : 'OUT'},1`))).rejects.toThrow(
      'any of',
    );
  });

  it('are not dropped for an oddly written unit', async () => {
    const content = table('time,Usage,Unit', (hour) => `${kwh(hour)},kWh`);
    expect((await read(content.replace(',kWh', ',kWh.').replace(',kWh\n', ',ｋＷｈ\n'))).load).toEqual(day);
    await expect(read(content.replace(',kWh', ',kHw'))).rejects.toThrow('"Usage kHw"');
  });

  it('are refused where nothing divides them', async () => {
    await expect(read(`${table('time,Import kWh', kwh)}${local(3)},9\n`)).rejects.toThrow(
      /line 26: this row has the time of an earlier one/,
    );
    await expect(
      load({ homes: homesCsv([...homeLines(48), ...times(48, (hour) => `${at(hour)},a,0,0`)]) }),
    ).rejects.toThrow('48 such rows');
  });

  it('need not occur for a direction to count', async () => {
    const { load, pv } = await read(
      table('time,Direction,kWh', (hour) => `${hour % 2 ? 'Export' : 'Import'},${kwh(hour)}`),
    );
    expect([load.slice(0, 4), pv.slice(0, 4)]).toEqual([
      [1, 0, 5, 0],
      [0, 3, 0, 2],
    ]);
  });
});

it.each([
  ['a label', table('time,Type,Usage kWh', (hour) => `Natural gas,${kwh(hour)}`)],
  ['a unit', table('time,Usage,Unit', (hour) => `${kwh(hour)},m³`)],
  [
    'a twin in cubic metres',
    table('time,Register,Volume,Unit', (hour) => [`Offtake,${kwh(hour)},m³`, `Offtake,${11 * kwh(hour)},kWh`]),
  ],
  ['a note', `Commodity,Gas\n\n${table('time,Usage kWh', kwh)}`],
  ['a compound word', table('time,Gasverbrauch kWh', kwh)],
])('gas is not taken for electricity when %s shows it', async (_, content) => {
  await expect(read(content, '--unit', 'kWh')).rejects.toThrow('no readings of electricity');
});

describe('what a file shows by itself', () => {
  it('production alone gives no load', async () => {
    const { load, pv, err } = await read(table('time,Produced kWh', kwh));
    expect([sum(load), pv, err]).toEqual([0, day, expect.stringContaining('the load is zero')]);
  });

  it('a solar meter without rows at night made nothing then', async () => {
    const { pv } = await read(
      table('time,Solar kWh', (hour) => (hour % 24 >= 6 && hour % 24 < 18 ? kwh(hour) : []), 72),
    );
    expect(pv.slice(10, 26)).toEqual([kwh(16), kwh(17), ...times(12, () => 0), kwh(30), kwh(31)]);
  });

  it.each([
    ['Time (UTC+2)', '', -2],
    ['Zeit (MEZ/MESZ)', '', -2],
    ['time', 'Time zone,Europe/Helsinki\n\n', -3],
  ])('a zone in %s%s is obeyed, unless the user names another', async (name, note, hours) => {
    const content = note + table(`${name},Load kWh`, kwh);
    expect((await read(content)).scenario.startMs).toBe(START_MS + hours * HOUR_MS);
    expect((await read(content, '--file-time-zone', 'UTC')).scenario.startMs).toBe(START_MS);
  });

  it('a running total settles what a blank means, and which end a time is', async () => {
    const used = day.with(5, 0).with(6, 0);
    const { load, scenario } = await read(
      table('time,Reading,Usage kWh', (hour) => `${900 + sum(used.slice(0, hour + 1))},${used[hour] || ''}`),
    );
    expect([load, scenario.startMs]).toEqual([used, START_MS - HOUR_MS]);
  });

  it('an end at a clock change may be stamped by the old clock', async () => {
    const clocks = ['01', '02', '03', '03', '04'];
    const content = csv(
      'End,Load kWh',
      clocks.map((clock, hour) => `2026-10-25 ${clock}:00,${kwh(hour)}`),
    );
    const path = folderWith({ file: content });
    expect((await runImport(path, path('file'), '--time-zone', 'Europe/Berlin', '--values', 'interval')).load).toEqual(
      day.slice(0, 5),
    );
  });

  it('00:00 may carry the date of the day that it ends', async () => {
    const content = csv(
      'Date,Time,Load kWh',
      times(24, (hour) => `2026-06-01,${local(hour + 1).slice(11)},${kwh(hour)}`),
    );
    const { load, scenario } = await read(content);
    expect([scenario.startMs, load]).toEqual([START_MS, day]);
  });

  it('a name in quotes may run over two lines', async () => {
    expect((await read(table('time,"Consumption\n(kWh)"', kwh))).load).toEqual(day);
  });

  it.each(['-', ' - ', ' bis '])('a short range may be joined by "%s"', async (joint) => {
    const content = csv(
      'Zeit,Last kWh',
      times(24, (hour) => `1.6.26 ${hour}:00${joint}${hour + 1}:00,${kwh(hour)}`),
    );
    const { load, scenario } = await read(content, '--load', 'Last kWh');
    expect([scenario.startMs, load]).toEqual([START_MS, day]);
  });

  it('the summary has what a bill has', async () => {
    const { out } = await read(table('time,Load kWh', (hour) => (hour === 18 ? 4 : hour % 2)));
    expect(out).toMatch(
      /2026-06-01 00:00 to 2026-06-02 00:00, 24 slots of 60 minutes.*load 5,840 kWh.*from 18:00, and at most 4 kWh/s,
    );
  });
});

describe('what stays doubtful is asked', () => {
  const long = `Wirkenergie ${'sehr '.repeat(15)}lang`;
  it.each([
    [
      'a first time one step after midnight',
      csv(
        'time,Load kWh',
        times(30, (hour) => `${local(hour + 1)},${kwh(hour)}`),
      ),
      '--stamped-at end',
    ],
    ['a name, which is quoted whole', table(`time,${long},B`, () => '1,2'), `"${long}"`],
    ['a column that may be the load, beside solar', table('time,Solar kWh,Huis kWh', () => '1,2'), '--load'],
    ['two columns of one name', table('time,Usage kWh,Usage kWh', () => '1,2'), '"Usage kWh (column 3)"'],
    ['a note among the rows', table('time,Load kWh', kwh).replace(local(9), 'estimated'), 'line 11'],
    ['a mistyped date in the first row', table('time,Load kWh', kwh).replace('2026-06-01', '2026-16-01'), 'line 2'],
  ])('%s', async (_, content, message) => {
    await expect(read(content)).rejects.toThrow(message);
  });
});

describe('formats', () => {
  const halves = times(48, kwh);

  it('NEM12 is in market time, and its reactive channels do not count', async () => {
    const { load, pv, scenario } = await read(
      zipOf({ 'a.csv': nem12Of('2026-01-15', 30, { E1: halves, E2: halves, B1: halves.map(() => 0.5), Q1: halves }) }),
    );
    expect([scenario.startMs, load, sum(pv)]).toEqual([
      Date.parse('2026-01-14T14:00Z'),
      halves.map((value) => 2 * value),
      24,
    ]);
  });

  it('Green Button ties readings to their types by links, and leaves out gas and the net', async () => {
    const meters = [
      { values: day, service: 1 },
      { values: day, power: 3 },
      { values: day, direction: 4 },
      { values: day.map(() => 500), direction: 19 },
    ];
    const { load, pv, scenario } = await read(greenButtonOf(START_MS, 60, meters));
    expect([scenario.startMs, load, sum(pv)]).toEqual([START_MS, day, 12]);
  });

  const sheet = (name) => [['When', name], ...times(24, (hour) => [new Date(START_MS + hour * HOUR_MS), kwh(hour)])];

  it("a workbook's dates are read, past a sheet of notes, and --sheet chooses between equals", async () => {
    const { load, scenario } = await read(workbookOf({ Info: [['Made for you']], Data: sheet('Load kWh') }));
    expect([scenario.startMs, load]).toEqual([START_MS, day]);
    const two = workbookOf({ In: sheet('Load kWh'), Sun: sheet('PV kWh') });
    await expect(read(two)).rejects.toThrow(/"In", "Sun".*--sheet/);
    expect((await read(two, '--sheet', 'Sun')).pv).toEqual(day);
  });

  /** Rewrites the size that an archive of one file declares. */
  function declaring(bytes) {
    const archive = Buffer.from(zipSync({ 'a.csv': Buffer.from(table('time,Load kWh', kwh)) }, { level: 0 }));
    archive.writeUInt32LE(bytes, archive.indexOf('PK\x01\x02') + 24);
    return archive;
  }
  const nem12 = nem12Of('2026-01-15', 30, { E1: halves });
  const xml = greenButtonOf(START_MS, 60, [{ values: day }]);

  it.each([
    [
      'two connection points',
      nem12 + nem12Of('2026-01-15', 30, { E1: halves }, '4000000002'),
      /"4000000001 E1", "4000000002 E1"/,
    ],
    ['a NEM12 day of another length', nem12.replace(',30,', ',15,'), /line 3.*96 numbers/],
    ['two Green Button meters', greenButtonOf(START_MS, 60, [{ values: day }, { values: day }]), /several meters/],
    ['XML that breaks off', xml.slice(0, 2000), /not valid XML/],
    [
      'an entity that XML defines',
      xml.replace('<feed', '<!DOCTYPE feed [<!ENTITY a "1">]><feed').replace('>1<', '>&a;<'),
      /not valid XML/,
    ],
    ['an archive over the limit', declaring(251e6), /limit of 250 MB/],
    ['an archive that hides its size', declaring(100), /more than it declares/],
    ['a workbook that repeats a long text', workbookOf({ A: [times(300, () => 'x'.repeat(1e6))] }), /limit of 250 MB/],
    ['one column too many', `time${',a'.repeat(100_000)}\n`, /line 1.*limit of 100,000 columns/],
  ])('%s is refused', async (_, content, message) => {
    await expect(read(content)).rejects.toThrow(message);
  });
});

it('a scenario may have quoted numbers, and a name a no-break space', async () => {
  const fields = {
    version: '1',
    battery: { capacityKwh: '10', chargeKw: ' 2,5', dischargeKw: 2 },
    prices: { importPrice: '0.3' },
    shares: { 'Flat 1': '2' },
  };
  const homes = homesCsv(homeLines(4, 'Flat\u00a01').with(0, `${at(0)},Flat 1,1,0`));
  const scenario = await load({ homes, json: JSON.stringify({ ...BASE, ...fields }).replace(':', ':\u00a0') });
  expect(scenario).toMatchObject({
    slotCount: 4,
    battery: { capacityKwh: 10, chargeKw: 2.5 },
    shares: { 'Flat 1': 2 },
  });
  await expect(load({ fields: { importLimitKw: '1,500' } })).rejects.toThrow('importLimitKw must be a number');
});
