// Views as the services give them, and a server with the dashboard's routes over them.

import express from 'express';
import { onTestFinished } from 'vitest';
import { because } from '../../src/common/explanation';
import { createDirectory } from '../../src/platform/services/directory';
import { registerDashboard } from '../../src/web/routes';

const stored = (code, text) => ({ ...because('journal/stored-sentence', { text }), code });

export const QUARTER_MS = 900_000;
export const SLOT_START_MS = Date.parse('2026-06-01T10:00:00Z');
const NO_SAVINGS = { today: 0, thisMonth: 0 };

/** The slot so many steps from the running one. */
export function point(step, more = {}) {
  const startMs = SLOT_START_MS + step * QUARTER_MS;
  return { startMs, endMs: startMs + QUARTER_MS, importPrice: 0.3, exportPrice: 0.1, localPrice: 0.2, ...more };
}

function market(nodeId, name) {
  const { startMs, endMs, ...prices } = point(0);
  const lists = { history: [], forecast: [], decisions: [], problems: [] };
  return { nodeId, name, timeZone: 'Europe/Berlin', currency: 'EUR', slot: { startMs, endMs }, prices, ...lists };
}

export function appliance(name, more = {}) {
  const id = name.toLowerCase();
  const reason = stored('waiting-for-solar', 'Waiting until 13:15 for solar.');
  return {
    id,
    nodeId: `node-${id}`,
    name,
    kind: 'programme',
    state: 'waiting',
    reason,
    runs: [],
    problems: [],
    ...more,
  };
}

export function home(number, more = {}) {
  const savings = { sharingSavings: NO_SAVINGS, shiftingSavings: NO_SAVINGS };
  return {
    ...market(`home-${number}`, `Flat ${number}`),
    id: `flat-${number}`,
    ...savings,
    lines: [],
    appliances: [],
    ...more,
  };
}

export function coordinator(memberCount, more = {}) {
  const member = (number) => ({
    id: `flat-${number}`,
    name: `Flat ${number}`,
    share: 1,
    isOnline: true,
    savings: { today: 1, thisMonth: 10 },
    balance: 5,
  });
  const members = Array.from({ length: memberCount }, (_, index) => member(index + 1));
  return { ...market('site', 'The block'), members, refused: {}, ...more };
}

export function battery(more = {}) {
  const reason = stored('storing-solar', 'Storing spare solar.');
  return {
    name: 'Battery',
    capacityKwh: 40,
    storedKwh: 31.2,
    powerKw: 2,
    mode: 'normal',
    reason,
    problems: [],
    ...more,
  };
}

export async function serve({ homes = [], site, storage, accounts }: any = {}) {
  const directory: any = createDirectory();
  const commands: string[][] = [];
  for (const view of homes) {
    const appliances = { views: () => view.appliances, command: (...given) => commands.push(given) > 0 };
    directory.households.add(view.nodeId, { id: view.id, isLocal: false, appliances, view: () => view });
  }
  if (site) directory.coordinators.add(site.nodeId, { isLocal: false, accounts, view: () => site });
  if (storage) directory.batteries.add('battery', { view: () => storage });

  const router = express();
  const clock: any = { nowMs: () => SLOT_START_MS + 60_000 };
  registerDashboard({
    router,
    needsPermission: () => (_request, _response, next) => next(),
    host: { directory, clock },
  });
  const server = router.listen(0, '127.0.0.1');
  await new Promise((resolve) => server.once('listening', resolve));
  onTestFinished(() => void server.close());

  const ask = (path, options?) =>
    fetch(`http://127.0.0.1:${(server.address() as any).port}/battery-commons${path}`, options);
  return { directory, commands, ask, read: async (path): Promise<any> => (await ask(path)).json() };
}
