import { describe, expect, it } from 'vitest';
import { csv, folderWith, runImport, START_MS, times } from './support';

const kwh = (hour) => 1 + ((hour * 7) % 5);
const day = times(24, kwh);
const two = (number) => String(number).padStart(2, '0');
const twelve = (hour) => `${hour % 12 || 12} ${hour < 12 ? 'AM' : 'PM'}`;
const table = (header, cellsAt = kwh as any) =>
  csv(
    `time;${header}`,
    times(24, (hour) => `2026-06-01 ${two(hour)}:00;${cellsAt(hour)}`),
  );

function read(content, ...flags) {
  const path = folderWith({ file: content });
  return runImport(path, path('file'), '--time-zone', 'UTC', ...flags);
}

describe('lines above the header', () => {
  it('show gas in a title, but not in the name of a supplier', async () => {
    await expect(read(`Gasverbrauch Juni\n\n${table('Verbrauch kWh')}`)).rejects.toThrow('no readings of electricity');
    expect((await read(`Northern Gas Ltd\n\n${table('Usage kWh')}`)).load).toEqual(day);
  });

  it('put a lone value in doubt where a title speaks of feeding in', async () => {
    const content = `Einspeisung Juni\n\n${table('Wert kWh')}`;
    await expect(read(content)).rejects.toThrow(/"Einspeisung Juni" stands above "Wert kWh".*--grid-export/);
    expect((await read(content, '--grid-export', 'Wert kWh')).pv).toEqual(day);
  });

  it.each(['Data export', 'Exported on Monday', 'Address;Solar Street 1'])(
    'take no direction from %s',
    async (line) => {
      expect((await read(`${line}\n\n${table('Value kWh')}`)).load).toEqual(day);
    },
  );

  it('give direction and unit in a small table', async () => {
    const above = 'Point;Debut;Grandeur;Etape;Unite\n01234567890123;01/06/2026;Production;Brut;W\n';
    const { load, pv } = await read(above + table('Valeur', (hour) => 1000 * kwh(hour)));
    expect([load, pv]).toEqual([times(24, () => 0), day]);
  });
});

describe("one device's consumption beside the grid's meter", () => {
  it('is left out where its name shows it', async () => {
    const { load, err } = await read(
      table('Import kWh;Heat pump consumption kWh', (hour) => `${kwh(hour)};${kwh(hour) - 0.5}`),
    );
    expect([load, err]).toEqual([day, expect.stringContaining('"Heat pump consumption kWh" is not used')]);
  });

  it('is asked about where only its size shows it', async () => {
    const content = table('Import kWh;Shed consumption kWh', (hour) => `${kwh(hour)};${kwh(hour) / 10}`);
    await expect(read(content)).rejects.toThrow("only a part of the home's load");
    expect((await read(content, '--grid-import', 'Import kWh')).load).toEqual(day);
  });
});

describe('times that look like numbers', () => {
  it.each<[string, (hour: number) => string]>([
    ['Date;Time', (hour) => `20260601;${two(hour)}00`],
    ['Day;Time', (hour) => `46174;${two(hour)}:00`],
    ['Datum;Zeit', (hour) => `01.06.2026;${hour * 100}`],
    ['Päivä;Klo', (hour) => `1.6.2026;${hour}.00`],
    ['Date;Hour', (hour) => `2026-06-01;${twelve(hour)}`],
    ['Year;Month;Day;Hour', (hour) => `2026;6;1;${hour + 1}`],
    ['Tag;Monat;Jahr;Stunde;Minute', (hour) => `1;6;2026;${hour};0`],
  ])('are read under %s', async (header, timeAt) => {
    const { load, scenario } = await read(
      csv(
        `${header};Import kWh`,
        times(24, (hour) => `${timeAt(hour)};${kwh(hour)}`),
      ),
    );
    expect([scenario.startMs, load]).toEqual([START_MS, day]);
  });

  it('name the columns of a row for each day', async () => {
    const content = csv(`Date,${times(24, (hour) => `${twelve(hour)} kWh`)}`, [
      `2026-06-01,${day}`,
      `2026-06-02,${day}`,
    ]);
    expect((await read(content)).load).toEqual([...day, ...day]);
  });
});

describe('names of meters', () => {
  it.each(['+A/123 [kWh];-A/123 [kWh]', 'Köpt el kWh;Såld el kWh', 'Odběr kWh;Dodávka kWh'])(
    '%s are both directions',
    async (header) => {
      const { load, pv } = await read(table(header, (hour) => `${kwh(hour)};${kwh(hour + 1)}`));
      expect([load, pv]).toEqual([day, times(24, (hour) => kwh(hour + 1))]);
    },
  );

  it('do not include a long number that never changes', async () => {
    expect((await read(table('Tunnus;Määrä kWh', (hour) => `643000000000000001;${kwh(hour)}`))).load).toEqual(day);
  });
});
