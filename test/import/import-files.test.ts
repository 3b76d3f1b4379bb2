import { readdirSync, readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { csvText, textOfCsvCell } from '../../src/common/csv-text';
import { sum } from '../../src/common/numbers';
import { HOUR_MS } from '../../src/common/time';
import { hasSharedData, sharedPath } from '../support/shared-data';
import { at, BASE, csv, folderWith, priceLines, pricesCsv, runImport, START_MS, times } from './support';

const hourly = (header, rows) =>
  csv(
    `time,${header}`,
    rows.map((row, hour) => `${at(hour)},${row}`),
  );

function importText(content, ...flags) {
  const path = folderWith({ 'meter.csv': content });
  return runImport(path, path('meter.csv'), ...flags);
}

describe("a meter's CSV", () => {
  it('has its registers found, summed and turned from totals into energy', async () => {
    const rows = ['8000,4000,500', '8001,4000,500', '8001,4002,500.5', '8001.5,4002.5,503.5'];
    const { load, pv, out } = await importText(hourly('Import T1 kWh,Import T2 kWh,Export kWh', rows));
    expect([load, pv]).toEqual([
      [1, 2, 1],
      [0, 0.5, 3],
    ]);
    expect(out).toContain('"Import T2 kWh" (kWh, running total)');
  });

  it('may be named by flags, and be saved by a German spreadsheet', async () => {
    const rows = ['13.06.2026;10:00;1.500,0;500', '13.06.2026;11:00;250,5;0', '13.06.2026;12:00;300;100'];
    const content = `Kunde;Müller\nZeitraum;13.06.2026\n\n${csv('Datum;Uhrzeit;HT;NT', rows)}`;
    const flags = ['--load', 'ht + nt', '--unit', 'Wh', '--time-zone', 'Europe/Berlin'];
    const { load, scenario } = await importText(Buffer.from(content, 'latin1'), ...flags);
    expect([load, scenario.startMs]).toEqual([[2, 0.2505, 0.4], Date.parse('2026-06-13T08:00Z')]);
  });

  it('may hold power, signed and sampled every minute', async () => {
    const lines = times(30, (minute) => `${at(minute / 60)},${minute < 15 ? 2000 : -4000}`);
    const { load, pv } = await importText(csv('time,Grid (W)', lines), '--grid-import', 'Grid (W)');
    expect([load, pv]).toEqual([
      [0.5, 0],
      [0, 1],
    ]);
  });

  it.each(['Load (kWh)', 'load_kwh', 'loadKwh', 'Load K Wh'])('has the unit of %s read as kWh', async (name) => {
    expect((await importText(hourly(name, [1, 3, 2]))).load).toEqual([1, 3, 2]);
  });

  it('has "consumption" read as grid import only beside export alone', async () => {
    const gridMeter = await importText(hourly('Consumption kWh,Export kWh', ['2,0', '1,1', '2,0']));
    const inverter = await importText(hourly('Consumption kWh,Export kWh,PV kWh', ['2,0,0', '1,1,2', '2,0,1']));
    expect([gridMeter.pv, inverter.load]).toEqual([
      [0, 1, 0],
      [2, 1, 2],
    ]);
  });

  it('may stamp each interval at its end', async () => {
    const { scenario } = await importText(hourly('load_kwh', [1, 3, 2]), '--stamped-at', 'end');
    expect(scenario.startMs).toBe(START_MS - HOUR_MS);
  });

  it("has an existing battery's flow taken out of the load", async () => {
    const header = 'Import kWh,Export kWh,Solar kWh,Battery charge kWh,Battery discharge kWh';
    const { load, pv } = await importText(hourly(header, ['0,1,5,3,0', '0.5,0,0,0,2']), '--values', 'interval');
    expect([load, pv]).toEqual([
      [1, 2.5],
      [5, 0],
    ]);
  });

  it.each([
    'Netzbezug,Einspeisung,Erzeugung,Batterieladung,Batterieentladung,Eigenverbrauch',
    'Import,Export,Solar,To battery,From battery,Consumed directly',
    'Afname,Teruglevering,Opwek,Battery in,Battery out,Zelfverbruik',
  ])('has the load worked out, and not taken from the solar used at home: %s', async (header) => {
    const rows = ['0,1,5,3,0,1', '0.5,0,0,0,2,0'];
    expect((await importText(hourly(header, rows), '--values', 'interval', '--unit', 'kWh')).load).toEqual([1, 2.5]);
  });

  it('books nothing for a moment at zero, a leap or a reset, and reports each', async () => {
    const totals = [900, 901, 0, 903, 904, 99999, 906, 907, 1, 2, 3, 4];
    const { load, err } = await importText(hourly('Import kWh', totals), '--values', 'cumulative');
    expect(load).toEqual(times(11, () => 1));
    expect(err).toMatch(/2 stray readings.*\n.*1 meter reset \(first at 2026-06-01T08:00:00Z\)/);
  });

  it('loses nothing of a count that restarts every day', async () => {
    const totals = times(73, (hour) => (hour === 0 ? 0 : ((hour - 1) % 24) + 1));
    const { load } = await importText(hourly('Load kWh', totals), '--values', 'cumulative');
    expect(load).toEqual(times(72, () => 1));
  });

  it('reports gaps and duplicates', async () => {
    const lines = times(30, (hour) => `${at(hour)},${1 + (hour % 2)}`).with(26, `${at(25)},2`);
    const { load, err } = await importText(csv('time,Load kWh', lines));
    expect(load).toEqual(times(30, (hour) => 1 + (hour % 2)));
    expect(err).toMatch(/1 duplicate row.*\n.*1 missing slot/);
  });

  it.each([
    ['a unit', hourly('Load', [1, 3, 2]), /"Load" has no unit.*--unit/],
    ['the kind of values', hourly('Load kWh', [1, 2, 3]), /--values cumulative or --values interval/],
    ['a role', hourly('A kWh,B kWh', ['1,1', '2,2']), /It has "A kWh", "B kWh".*--load/],
    ['one of two look-alikes', hourly('Import kWh,Import T1 kWh', ['1,1', '2,2']), /could be the grid-import/],
    ["a battery's other half", hourly('Import kWh,Akku kWh,Discharge kWh', ['1,1,0', '2,0,1']), /only one direction/],
    ['a zone', 'time,Load kWh\n2026-06-01 10:00,1\n', /--time-zone/],
    [
      'finer steps',
      csv(
        'time,Load kWh',
        times(20, (day) => `${at(24 * day)},${day % 2}`),
      ),
      /every 24 hours/,
    ],
    ['a mistyped date', `${hourly('Load kWh', [900, 901, 902])}2031-01-01T00:00Z,903\n`, /most of the period/],
  ])('asks for %s in place of a guess', async (_, content, message) => {
    await expect(importText(content)).rejects.toThrow(message);
  });
});

describe("Home Assistant's downloads", () => {
  const history = (rows) =>
    csv(
      'entity_id,state,last_changed',
      rows.map(([id, state, hour]) => `${id},${state},${at(hour)}`),
    );

  it('history.csv gives meters and power sensors, past other entities and outages', async () => {
    const content = history([
      ['climate.hall', 'heat', 0],
      ...[
        [1000, 0],
        [3000, 0.5],
        ['unavailable', 1],
        [500, 1.05],
        [500, 3],
      ].map((row) => ['sensor.house_load', ...row]),
      ...[
        [70, 0],
        [72, 1],
        ['unknown', 1.5],
        [73, 2],
      ].map((row) => ['sensor.solar_energy', ...row]),
    ]);
    const { load, pv } = await importText(content, '--unit', 'kWh', '--unit', 'sensor.house_load=W');
    expect([load, pv]).toEqual([
      [2, 0.625, 0.5],
      [2, 1, 0],
    ]);
  });

  it("history.csv stamps an older hour's mean power at its end", async () => {
    const { load, scenario } = await importText(history([1, 2, 3].map((hour) => ['sensor.load_kw', hour, hour])));
    expect([scenario.startMs, load]).toEqual([START_MS, [1, 2, 3]]);
  });

  const energy = (hours) =>
    csv(`entity_id,type,unit,${hours.map(at)}`, [
      'sensor.t1,grid_consumption,kWh,1,0,0.5',
      'sensor.t2,grid_consumption,kWh,0,0,0.25',
      'sensor.t1_cost,grid_consumption_cost,EUR,9,9,9',
      'sensor.back,grid_return,kWh,0,1,0',
      'sensor.roof,solar_production,kWh,,4,0',
      'sensor.in,battery_in,kWh,0,2,0',
      'sensor.out,battery_out,kWh,0,0,1',
      'sensor.gas,gas_consumption,m³,3,3,3',
      'sensor.washer,device_consumption,kWh,0.5,0,0',
      ',calculated_consumed_grid,kWh,7,7,7',
    ]);

  it('energy.csv needs no flags, and a device may be named as flexible', async () => {
    const { load, pv, scenario } = await importText(energy([0, 1, 2]), '--flexible', 'sensor.washer');
    expect([load, pv, [...scenario.homes[0].flexibleKwh]]).toEqual([
      [1, 1, 1.75],
      [0, 4, 0],
      [0.5, 0, 0],
    ]);
    expect(scenario.flexible).toEqual({ maxDelayHours: 12, maxKw: 1 });
  });

  it('energy.csv by the day is refused with the way to get hours', async () => {
    await expect(importText(energy([0, 24, 48]))).rejects.toThrow('--home-assistant');
  });
});

describe('adding to a scenario', () => {
  const later = (hours) =>
    csv(
      'time,load_kwh',
      [5, 7, 6].map((kwh, hour) => `${at(hours + hour)},${kwh}`),
    );
  const files = {
    'a.csv': hourly('load_kwh', [1, 3, 2]),
    'b.csv': later(0),
    'next.csv': later(3),
    'far.csv': later(168),
  };
  const contents = (path) => readdirSync(path()).map((name) => [name, readFileSync(path(name), 'utf8')]);

  it('keeps its homes and fields, and names stay text', async () => {
    const path = folderWith(files);
    await runImport(
      path,
      path('a.csv'),
      '--home',
      '=1+1',
      '--battery-kwh',
      '8',
      '--import-price',
      '0,25',
      '--export-price',
      '-0.01',
    );
    await runImport(path, path('b.csv'), '--home', '<b>Flat "2", ü</b>');
    const { scenario } = await runImport(path, path('b.csv'), '--home', "'@a/#");
    expect(Object.fromEntries(scenario.homes.map(({ id, loadKwh }) => [id, sum(loadKwh)]))).toEqual({
      '=1+1': 6,
      '<b>Flat "2", ü</b>': 18,
      "'@a/#": 18,
    });
    expect(scenario.battery).toMatchObject({ capacityKwh: 8, chargeKw: 4 });
    expect(scenario.prices[0]).toMatchObject({ importPrice: 0.25, exportPrice: -0.01 });
    expect(readFileSync(path('scenario-homes.csv'), 'utf8')).toContain(",'=1+1,");
  });

  it('extends a home, and overwrites its rows only when told to', async () => {
    const path = folderWith(files);
    await runImport(path, path('a.csv'));
    await runImport(path, path('next.csv'), '--home', 'a');
    await expect(runImport(path, path('b.csv'), '--home', 'a')).rejects.toThrow('--replace');
    expect((await runImport(path, path('a.csv'))).load).toEqual([1, 3, 2, 5, 7, 6]);
    expect((await runImport(path, path('b.csv'), '--home', 'a', '--replace')).load).toEqual([5, 7, 6, 5, 7, 6]);
  });

  it('changes nothing when the result would not run', async () => {
    const path = folderWith(files);
    await runImport(path, path('a.csv'));
    const before = contents(path);
    await expect(runImport(path, path('far.csv'))).rejects.toThrow(/share no period.*\n.*--shift-weeks/);
    expect(contents(path)).toEqual(before);
    expect((await runImport(path, path('far.csv'), '--shift-weeks', '-1')).scenario.homes).toHaveLength(2);
  });

  it('keeps a copy of a homes file that a person made', async () => {
    const own = `Ours\ntime;home;load_kwh;remark\n${at(0)};x;0,5;guests\n${at(1)};x;0,25;\n`;
    const scenario = JSON.stringify({ ...BASE, note: 'mine' });
    const path = folderWith({
      ...files,
      'homes.csv': own,
      'prices.csv': pricesCsv(priceLines(3)),
      'scenario.json': scenario,
    });
    const { homes } = (await runImport(path, path('a.csv'))).scenario;
    expect([...homes[1].loadKwh]).toEqual([0.5, 0.25]);
    expect(contents(path)).toContainEqual([expect.stringMatching(/\.bak$/), own]);
    expect(JSON.parse(readFileSync(path('scenario.json'), 'utf8'))).toEqual(JSON.parse(scenario));
  });
});

it('any text comes back from a CSV cell unchanged, and never starts a formula', () => {
  const text = fc.string({ unit: fc.constantFrom(...'=+-@\'",; \t\r\na1'), maxLength: 6 });
  const roundTrip = (name) => {
    const [[cell]] = parse(`${csvText(name)},1\n`, { record_delimiter: '\n' });
    expect(cell).not.toMatch(/^\s*[=+\-@]/);
    expect(textOfCsvCell(cell)).toBe(name);
  };
  fc.assert(fc.property(text, roundTrip), { seed: 7, numRuns: 500 });
});

describe.skipIf(!hasSharedData)('real exports keep the totals of their files', () => {
  const zone = ['--time-zone', 'Europe/Amsterdam'];
  it.each([
    ['enphase-hourly.csv', zone, 10014.152, 10254.891],
    ['homewizard-15min.csv', zone, 9206.09 - 8350.274 + 5150.888 - 4650.277, 3380.056 - 3095.077 + 8026.267 - 7450.128],
    [
      'ha-history.csv',
      ['--grid-import', 'sensor.electricity_meter_feed_in_tariff_1', '--unit', 'kWh'],
      8913.052 - 5051.03,
      0,
    ],
  ])('%s', async (name, flags, loadKwh, pvKwh) => {
    const { load, pv } = await runImport(folderWith(), sharedPath('data/exports', name), ...flags);
    expect(sum(load)).toBeCloseTo(loadKwh, 0);
    expect(sum(pv)).toBeCloseTo(pvKwh, 0);
  });
});
