import { expect, test } from 'vitest';
import { failure, warning } from '../../src/common/explanation';
import { appliance, battery, coordinator, home, serve } from './views';

test('the status route gives the slot, the battery and each appliance with its reason', async () => {
  const dishwasher = appliance('Dishwasher', { plannedStartMs: Date.parse('2026-06-01T11:15:00Z') });
  const savings = { sharingSavings: { today: 1, thisMonth: 4 }, shiftingSavings: { today: 0.5, thisMonth: 2 } };
  const homes = [home(1, { appliances: [dishwasher], ...savings })];
  const { read } = await serve({ homes, site: coordinator(2), storage: battery() });

  expect(await read('/api/status')).toEqual({
    slot: { start: '2026-06-01T10:00:00Z', end: '2026-06-01T10:15:00Z' },
    currency: 'EUR',
    prices: { import: 0.3, export: 0.1, local: 0.2 },
    battery: {
      storedKwh: 31.2,
      capacityKwh: 40,
      powerKw: 2,
      mode: 'normal',
      reason: 'Storing spare solar.',
      reasonCode: 'storing-solar',
    },
    households: [
      {
        id: 'flat-1',
        name: 'Flat 1',
        savings: { today: 1.5, thisMonth: 6 },
        appliances: [
          {
            id: 'dishwasher',
            name: 'Dishwasher',
            state: 'waiting',
            reason: 'Waiting until 13:15 for solar.',
            reasonCode: 'waiting-for-solar',
            plannedStart: '2026-06-01T11:15:00Z',
            deadline: null,
          },
        ],
      },
    ],
    problems: [],
  });
});

test('with no nodes the status has a slot and nothing else', async () => {
  const { read } = await serve();
  const status = await read('/api/status');
  expect(status).toMatchObject({
    slot: { start: '2026-06-01T10:00:00Z' },
    battery: null,
    prices: null,
    households: [],
  });
});

test('a charge that cannot be read is null, not zero', async () => {
  const { read } = await serve({ site: coordinator(1), storage: battery({ storedKwh: undefined }) });
  expect((await read('/api/status')).battery.storedKwh).toBeNull();
});

test('errors come before warnings, and a problem that homes share is listed once', async () => {
  const unwatched = warning('watchdog/no-watchdog', { entityId: 'timer.beat' });
  const error = failure('node/bad-settings', { message: 'No such plug.' });
  const broken = appliance('Dryer', { problems: [error] });
  const { read, directory } = await serve({
    homes: [home(1, { problems: [unwatched] }), home(2, { problems: [unwatched], appliances: [broken] })],
  });
  directory.outOfService.add('tariff', {
    name: 'Tariff',
    problem: failure('node/bad-settings', { message: 'No price.' }),
  });

  expect((await read('/api/status')).problems.map(({ nodes, cause }) => [nodes, cause])).toEqual([
    [['Tariff'], expect.stringContaining('No price.')],
    [['Dryer (Flat 2)'], expect.stringContaining('No such plug.')],
    [['Flat 1', 'Flat 2'], expect.stringContaining('timer.beat')],
  ]);
});

test('a service that throws gives an answer, and the next request is served', async () => {
  const { ask, directory } = await serve();
  const undo = directory.tariffs.add('tariff', {
    view: () => {
      throw new Error('It broke.');
    },
  });
  const failed = await ask('/api/status');
  expect([failed.status, await failed.text()]).toEqual([500, 'It broke.']);
  undo();
  expect((await ask('/api/status')).status).toBe(200);
});
