// One known series, written in random combinations of the layouts that suppliers use.
import { writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { DateTime } from 'luxon';
import { expect, it } from 'vitest';
import { InputError } from '../../src/common/explanation';
import { MINUTE_MS } from '../../src/common/time';
import { combineMeters } from '../../src/import/meters/combine';
import { readSourceFiles } from '../../src/import/sources/source-files';
import { workbookOf, zipOf } from './formats';
import { folderWith, times } from './support';

const ZONE = 'Europe/Berlin';
const LANGUAGES = [
  {
    time: 'Timestamp',
    date: 'Date',
    clock: 'Time',
    hour: 'Hour',
    end: 'End',
    flows: ['Import', 'Export'],
    tariffs: ['Day', 'Night'],
  },
  {
    time: 'Zeitpunkt',
    date: 'Tag',
    clock: 'Uhrzeit',
    hour: 'Stunde',
    end: 'bis',
    flows: ['Bezug', 'Einspeisung'],
    tariffs: ['HT', 'NT'],
  },
  {
    time: 'Horodate',
    date: 'Jour',
    clock: 'Heure',
    hour: 'Période',
    end: 'fin',
    flows: ['Soutirage', 'Injection'],
    tariffs: ['HP', 'HC'],
  },
  {
    time: 'Moment',
    date: 'A',
    clock: 'B',
    hour: 'C',
    end: 'tot',
    flows: ['Afname', 'Teruglevering'],
    tariffs: ['normaal', 'dal'],
  },
  {
    time: 'Instante',
    date: 'Fecha',
    clock: 'Hora',
    hour: 'Hora',
    end: 'hasta',
    flows: ['Consumo', 'Energía vertida'],
    tariffs: ['P1', 'P2'],
  },
];

const layouts = fc.record({
  // Three days: in summer, and around each clock change.
  firstDay: fc.constantFrom('2026-06-14', '2026-03-28', '2026-10-24'),
  minutes: fc.constantFrom(60, 30, 15),
  words: fc.constantFrom(...LANGUAGES),
  time: fc.constantFrom(
    'offset',
    'local',
    'utc in header',
    'two columns',
    'numbers',
    'range',
    'range of clocks',
    'end',
    'named end',
    'day rows',
  ),
  date: fc.constantFrom('yyyy-MM-dd', 'dd.MM.yyyy', 'dd/MM/yyyy', 'M/d/yyyy'),
  series: fc.constantFrom('columns', 'rows', 'rows with gas', 'blocks', 'tariff columns', 'tariff rows'),
  unit: fc.constantFrom('kWh', 'Wh', 'kW'),
  unitPlace: fc.constantFrom('name', 'row', 'column', 'note', 'nowhere'),
  hasId: fc.boolean(),
  above: fc.constantFrom('nothing', 'title', 'table'),
  hasFooter: fc.boolean(),
  file: fc.constantFrom('comma', 'semicolon', 'tab', 'workbook', 'zip'),
});

function seriesOf({ firstDay, minutes }) {
  const first = DateTime.fromISO(firstDay, { zone: ZONE });
  return times(first.plus({ days: 3 }).diff(first).as('minutes') / minutes, (slot) => {
    const start = first.plus({ minutes: slot * minutes });
    const wh = 50 + ((slot * 137) % 411);
    const number = 1 + start.diff(start.startOf('day')).as('minutes') / minutes;
    return { start, end: start.plus({ minutes }), number, wh: start.hour >= 10 && start.hour < 15 ? [0, wh] : [wh, 0] };
  });
}

/** The names of the time's columns, and a slot's cells in them. */
function timeColumns({ time, date, words }): [string[], (slot) => unknown[]] {
  const full = (moment) => moment.toFormat(`${date} HH:mm`);
  const [day, clock] = [(moment) => moment.toFormat(date), (moment) => moment.toFormat('HH:mm')];
  return {
    offset: [[words.time], ({ start }) => [start.toISO()]],
    local: [[words.time], ({ start }) => [full(start)]],
    'utc in header': [[`${words.time} (UTC)`], ({ start }) => [full(start.toUTC())]],
    'two columns': [[words.date, words.clock], ({ start }) => [day(start), clock(start)]],
    numbers: [[words.date, words.hour], ({ start, number }) => [day(start), number]],
    range: [[words.time], ({ start, end }) => [`${full(start)} - ${full(end)}`]],
    'range of clocks': [[words.date, words.clock], ({ start, end }) => [day(start), `${clock(start)}-${clock(end)}`]],
    end: [[words.time], ({ end }) => [full(end)]],
    'named end': [[`${words.time} ${words.end}`], ({ end }) => [full(end)]],
    'day rows': [[words.date], ({ start }) => [day(start)]],
  }[time];
}

function tableOf(layout, slots) {
  const { words, unit, unitPlace, minutes } = layout;
  const isByDay = layout.time === 'day rows';
  const series = isByDay ? 'rows' : layout.series;
  const [timeNames, timeCells] = timeColumns(layout);
  const amount = (wh) => ({ kWh: wh / 1000, Wh: wh, kW: (wh * 60) / minutes / 1000 })[unit];
  const registers = words.flows.flatMap((flow, side) =>
    series.startsWith('tariff')
      ? words.tariffs.map((tariff, half) => ({
          name: `${flow} ${tariff}`,
          of: (slot) => (slot.start.hour < 12 === (half === 0) ? amount(slot.wh[side]) : ''),
        }))
      : [{ name: flow, of: (slot) => amount(slot.wh[side]) }],
  );
  if (series === 'rows with gas') registers.push({ name: 'Gas', of: () => 7 });
  const named = (name) => (unitPlace === 'name' ? `${name} (${unit})` : name);
  const [idName, id] = layout.hasId ? [['EAN'], ['1781503200001']] : [[], []];
  const [unitName, unitCell] = unitPlace === 'column' ? [['Unit'], [unit]] : [[], []];
  const front = (slot) => [...id, ...timeCells(slot), ...unitCell];
  const frontNames = [...idName, ...timeNames, ...unitName];
  let [labelNames, valueNames, rows]: any[] = [['Register'], [named('Volume')], []];
  if (isByDay) {
    const days = [...new Set(slots.map(({ start }) => start.day))].map((day) =>
      slots.filter(({ start }) => start.day === day),
    );
    valueNames = times(Math.max(...days.map((day: any) => day.length)), (index) => named(`H${index + 1}`));
    rows = days.flatMap((day: any) => registers.map(({ name, of }) => [...front(day[0]), name, ...day.map(of)]));
  } else if (series.endsWith('columns')) {
    [labelNames, valueNames] = [[], registers.map(({ name }) => named(name))];
    rows = slots.map((slot) => [...front(slot), ...registers.map(({ of }) => of(slot))]);
  } else {
    const pairs =
      series === 'blocks'
        ? registers.flatMap((register) => slots.map((slot) => [slot, register]))
        : slots.flatMap((slot) => registers.map((register) => [slot, register]));
    rows = pairs.map(([slot, { name, of }]) => [...front(slot), name, of(slot)]).filter((row) => row.at(-1) !== '');
  }
  const above = {
    nothing: [],
    title: [['Meter data'], ['Customer', 'A. N. Other'], []],
    table: [['Contract', 'From', 'Total'], ['Home', '2026-01-01', 1234], ['Garage', '2026-02-01', 56], []],
  }[layout.above];
  return [
    ...above,
    ...(unitPlace === 'note' ? [['Unit', unit], []] : []),
    [...frontNames, ...labelNames, ...valueNames],
    ...(unitPlace === 'row'
      ? [[...frontNames, ...labelNames].map(() => '').concat(valueNames.map(() => `[${unit}]`))]
      : []),
    ...rows,
    ...(layout.hasFooter ? [['Total']] : []),
  ];
}

function fileOf(kind, rows) {
  if (kind === 'workbook') return workbookOf({ Data: rows });
  const cell = (value) => (kind === 'semicolon' && typeof value === 'number' ? String(value).replace('.', ',') : value);
  const text = rows.map((row) => row.map(cell).join({ semicolon: ';', tab: '\t' }[kind] ?? ',')).join('\r\n');
  return kind === 'zip' ? zipOf({ 'data.csv': text }) : text;
}

it('a series reads back the same in any layout, or is refused with its cause', () => {
  const path = folderWith();
  const readsBack = (layout) => {
    const slots = seriesOf(layout);
    writeFileSync(path('export'), fileOf(layout.file, tableOf(layout, slots)));
    const read = () => readSourceFiles([path('export')], { names: {}, units: [] }, { timeZone: ZONE, notices: [] });
    if (layout.unitPlace === 'nowhere') {
      expect(read).toThrow(InputError);
      expect(read).toThrow(/has no unit.*--unit/);
      return;
    }
    const home = combineMeters('home', read()[0].meters, { period: { startMs: 0, endMs: Infinity }, shiftMs: 0 }, []);
    expect([home.startMs, home.slotMs]).toEqual([slots[0].start.toMillis(), layout.minutes * MINUTE_MS]);
    const wh = Array.from(home.loadKwh, (kwh, slot) =>
      [kwh, home.pvKwh[slot]].map((value) => Math.round(value * 1000)),
    );
    expect(wh).toEqual(slots.map((slot) => slot.wh));
  };
  fc.assert(fc.property(layouts, readsBack), {
    seed: Number(process.env.SEED ?? 18),
    numRuns: Number(process.env.RUNS ?? 120),
  });
}, 120_000);
