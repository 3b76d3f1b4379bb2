import { readdirSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import { beforeAll, describe, expect, it, vi } from 'vitest';
import { homeAssistantCredentials, homeAssistantSettings } from '../../nodes/home-assistant/settings';
import { neighbourhoodCredentials, neighbourhoodSettings } from '../../nodes/neighbourhood/settings';
import { changesOf, defaultsOf, faultOf, fieldsOf, settingsOf, valuesOf } from '../../nodes/shared/browser/form';
import { FORMS } from '../../nodes/shared/browser/forms';
import { daysOf, groupedDays, savedTimetable, timetableFault, WEEK } from '../../nodes/tariff/browser/timetable-draft';
import { SERVICES } from '../../src/services';
import { timetableSchema } from '../../src/tariff/logic/timetable';

const SCHEMAS: Record<string, any> = {
  'commons-home-assistant': homeAssistantSettings,
  'commons-neighbourhood': neighbourhoodSettings,
  ...Object.fromEntries(SERVICES.map(({ type, settings }) => [type, settings])),
};
const CREDENTIALS = {
  'commons-home-assistant': homeAssistantCredentials,
  'commons-neighbourhood': neighbourhoodCredentials,
};
/** What has no default. */
const NEEDED = {
  'commons-tariff': { homeAssistant: 'home', priceEntity: 'sensor.price' },
  'commons-battery': { capacityKwh: 10, chargeKw: 5, dischargeKw: 5 },
};
const formOf = (noun) => FORMS.find(({ type }) => type === `commons-${noun}`)!;
const faultsIn = (form, node) => settingsOf(form).flatMap((field) => faultOf(field, valuesOf(form, node)) ?? []);

let canvas: any[] = [];
const ONE_OF_EACH = FORMS.map(({ type }) => ({ id: type === 'commons-home-assistant' ? 'home' : type, type }));

beforeAll(() => {
  vi.stubGlobal('RED', {
    nodes: {
      node: (nodeId) => canvas.find(({ id }) => id === nodeId),
      filterNodes: (filter) => canvas.filter(({ type }) => type === filter.type),
      workspace: () => undefined,
    },
  });
});

it('has a form for each of the seven nodes', () => {
  expect(FORMS.map(({ type }) => type).sort()).toEqual(Object.keys(SCHEMAS).sort());
});

describe.each(FORMS)('the form of $type', (form) => {
  const schema = SCHEMAS[form.type];
  const needed = NEEDED[form.type] ?? {};

  it('has every setting once, and nothing else but its connections', () => {
    const keys = settingsOf(form).flatMap(({ key, isConnection }) => (isConnection ? [] : [key]));
    expect([...keys, 'settingsVersion'].sort()).toEqual(Object.keys(schema.shape).sort());
  });

  it('has the credentials that the node has', () => {
    const fields = fieldsOf(form).filter(({ credential }) => credential);
    const credentials = Object.fromEntries(fields.map(({ key, credential }) => [key, { type: credential }]));
    expect(credentials).toEqual(CREDENTIALS[form.type] ?? {});
  });

  it('starts from the defaults of the settings', () => {
    expect(schema.parse({ ...defaultsOf(form), ...needed })).toEqual(schema.parse(needed));
  });

  it('accepts a typed number exactly when the node does', () => {
    canvas = ONE_OF_EACH;
    const numbers = settingsOf(form).filter(({ key }) => schema.shape[key]?.safeParse('60').data === 60);
    const typed =
      '-1001 -1 0 0.005 0,05 0.1 1 2 3 9 11 49 60 61 73 97 101 169 241 481 601 721 1001 1501 3601 5001 1e4 1e5 1e6 1e9 2e9 5kW';
    for (const { key } of numbers) {
      for (const text of typed.split(' ')) {
        const node = { ...needed, [key]: text };
        expect(faultsIn(form, node).length === 0, `${key} = ${text}`).toBe(schema.safeParse(node).success);
      }
    }
  });

  it('has exactly the settings that its help explains, under the same names', () => {
    const help = readFileSync(`nodes/${form.type.replace('commons-', '')}/help.md`, 'utf8');
    const rows = help
      .split('\n\n')
      .filter((block) => block.startsWith('| Setting'))
      .flatMap((table) => table.trim().split('\n').slice(2));
    const explained = rows.flatMap((row) => row.split('|')[1].trim().split(', '));
    const labels = fieldsOf(form).map(({ label }) => label.replace(/:.*/, ''));
    expect(new Set(['Name', ...explained])).toEqual(new Set(labels));
    expect(help).toMatch(/^[^\n]+\n[^\n]+\n\n### Inputs\n.*### Outputs\n.*### Details\n/s);
  });
});

it('saves the version, strategy, sharing and watch-only of a new node explicitly', () => {
  expect(defaultsOf(formOf('coordinator'))).toMatchObject({
    settingsVersion: 1,
    strategy: 'planned',
    sharing: 'pooled',
  });
  const watching = ['household', 'appliance', 'battery'].map((noun) => defaultsOf(formOf(noun)).isWatchOnly);
  expect(watching).toEqual([false, false, true]);
});

it.each(readdirSync('examples'))('finds no fault in %s, and loses none of its settings', (file) => {
  canvas = JSON.parse(readFileSync(`examples/${file}`, 'utf8'));
  const ours = canvas.filter(({ type }) => type in SCHEMAS);
  expect(ours.length).toBeGreaterThan(2);
  for (const node of ours) {
    const form = formOf(node.type.replace('commons-', ''));
    expect(faultsIn(form, node)).toEqual([]);
    expect(changesOf(form, node, valuesOf(form, node))).toEqual({});
    expect(SCHEMAS[node.type].parse(valuesOf(form, node))).toEqual(SCHEMAS[node.type].parse(node));
  }
});

it('asks which household once there are two, and notices a deleted one', () => {
  canvas = ['a', 'b'].map((id) => ({ id, type: 'commons-household' }));
  expect(faultsIn(formOf('appliance'), {})).toEqual(['Choose which household.']);
  expect(faultsIn(formOf('appliance'), { household: 'b' })).toEqual([]);
  expect(faultsIn(formOf('appliance'), { household: 'c' })).toEqual([expect.stringContaining('deleted')]);
});

it('drops a half-filled timetable that is no longer in use, which the node would refuse', () => {
  const form = formOf('tariff');
  const typed = valuesOf(form, { source: 'message', timetable: { periods: [{}] } });
  expect(changesOf(form, {}, typed)).toEqual({ source: 'message', timetable: null });
});

it('lets an environment variable stand in any field', () => {
  canvas = ONE_OF_EACH;
  const variable = ['$', '{LIMIT}'].join('');
  expect(faultsIn(formOf('household'), { powerLimitKw: variable })).toEqual([]);
});

describe('a typed timetable', () => {
  const oneOf = (...values: unknown[]) => fc.constantFrom(...values);
  const price = oneOf('0,3', '-0.1', 0.2, 0, ' 1 ', '', 'x');
  const time = oneOf('7:00', '07:00:00', '24:00', '18:30 ', '', '25:00');
  const day = oneOf('06-01', '02-29', '12-31 ', '02-30');
  const draft = fc.record({
    importPrice: price,
    exportPrice: price,
    periods: fc.array(fc.record({ from: time, to: time, importPrice: price, season: oneOf('', 'Summer') }), {
      maxLength: 1,
    }),
    seasons: fc.array(fc.record({ name: oneOf('Summer', 'Summer ', ''), from: day, to: day }), { maxLength: 1 }),
    holidays: oneOf('', '12-25, 2027-03-26', '12-25;01-01,', '25-12', ['12-25']),
  });

  it('has no fault exactly when the node takes what is saved', () => {
    const agrees = (typed) =>
      (timetableFault(typed) === undefined) === timetableSchema.safeParse(savedTimetable(typed)).success;
    fc.assert(fc.property(draft, agrees), { seed: 1, numRuns: 1000 });
  });

  it('keeps its days when they are grouped', () => {
    const keeps = (days) => expect([...daysOf({ days: groupedDays(days) })].sort()).toEqual([...days].sort());
    fc.assert(
      fc.property(fc.subarray([...WEEK, 'holidays'], { minLength: 1 }), (days) => void keeps(days)),
      { seed: 1 },
    );
  });
});
