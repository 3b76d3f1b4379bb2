import { describe, expect, it } from 'vitest';
import { at, csv, folderWith, runImport } from './support';

const meter = (name, values, from = 0) =>
  csv(
    `time,${name} (kWh)`,
    values.map((kwh, hour) => `${at(from + hour)},${kwh}`),
  );
const FILES = {
  'in.csv': meter('Consumption', [2, 0, 1, 0.5]),
  'out.csv': meter('Export', [0, 3, 0.5, 0]),
  'sun.csv': meter('Production', [0, 5, 2, 0]),
  'sun2.csv': meter('Production', [0, 4, 1, 0]),
  'same-name.csv': meter('Consumption', [0, 3, 0.5, 0]),
  'later.csv': meter('Consumption', [0.5, 4, 3], 3),
};
const WHOLE = { load: [2, 2, 2.5, 0.5], pv: [0, 5, 2, 0] };

function importer() {
  const path = folderWith(FILES);
  return (...words) => runImport(path, ...words.map((word) => (word in FILES ? path(word) : word)), '--home', 'home');
}

describe('several files of one home', () => {
  it('are merged by role', async () => {
    expect(await importer()('sun.csv', 'in.csv', 'out.csv')).toMatchObject(WHOLE);
  });

  it.each(['in out sun', 'out in sun', 'sun out in', 'out sun in'])('may come one at a time: %s', async (order) => {
    const run = importer();
    let result;
    for (const name of order.split(' ')) result = await run(`${name}.csv`);
    expect(result).toMatchObject(WHOLE);
  });

  it('keep the other roles when one is replaced', async () => {
    const run = importer();
    await run('in.csv', 'out.csv', 'sun.csv');
    expect(await run('sun.csv')).toMatchObject(WHOLE);
    await expect(run('sun2.csv')).rejects.toThrow('--replace');
    expect(await run('sun2.csv', '--replace')).toMatchObject({ load: [2, 1, 1.5, 0.5], pv: [0, 4, 1, 0] });
    await expect(run('out.csv', '--replace')).rejects.toThrow('all its files in one command');
  });

  it('keep a load that was metered when solar is added', async () => {
    const run = importer();
    await run('in.csv');
    expect(await run('sun.csv', '--replace')).toMatchObject({ load: [2, 0, 1, 0.5], pv: WHOLE.pv });
  });

  it('may follow each other in time', async () => {
    expect((await importer()('later.csv', 'in.csv')).load).toEqual([2, 0, 1, 0.5, 4, 3]);
  });

  it('are never added up unasked, and a flag gives a file its role', async () => {
    await expect(importer()('in.csv', 'same-name.csv')).rejects.toThrow(/other values.*--grid-export FILE/);
    expect(await importer()('in.csv', 'same-name.csv', 'sun.csv', '--grid-export', 'same-name.csv')).toMatchObject(
      WHOLE,
    );
    expect((await importer()('in.csv', 'sun.csv', 'sun2.csv', '--pv', 'sun.csv', '--pv', 'sun2.csv')).pv).toEqual([
      0, 9, 3, 0,
    ]);
    await expect(importer()('in.csv', 'sun.csv', '--pv', 'Typo')).rejects.toThrow('"Typo"');
  });
});
