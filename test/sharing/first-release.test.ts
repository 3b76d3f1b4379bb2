// Plays the other side with the messages that the first release documented, and nothing else.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { applianceService } from '../../src/appliances/service';
import { MINUTE_MS, slotAt } from '../../src/common/time';
import { fieldsIn } from '../support/allowed-traffic';
import { startService } from '../support/host';
import { createLimitedStreet } from './limited-street';
import { codesOf, createStreet } from './street';

const V1 = JSON.parse(readFileSync('test/fixtures/protocol-v1.json', 'utf8'));
const ROOT = 'battery-commons/v1/street';
const SLOT_MS = 15 * MINUTE_MS;
/** What the first release accepts. */
const LONGEST = { offer: 131_072, request: 2048, grant: 8192, report: 2048, receipt: 65_536 };

const kindOf = (topic) => topic.split('/').at(-1);
const documented = (kind) => fieldsIn([{ topic: `${ROOT}/${kind}`, payload: JSON.stringify(V1[kind]) }]);

function expectReadable(traffic, kinds: string[], optional: RegExp): void {
  for (const kind of kinds) {
    const messages = traffic.filter(({ topic }) => kindOf(topic) === kind);
    expect(fieldsIn(messages)).toEqual(
      expect.arrayContaining(documented(kind).filter((field) => !optional.test(field))),
    );
    expect(Math.max(...messages.map(({ payload }) => payload.length))).toBeLessThanOrEqual(LONGEST[kind]);
  }
}

test('a first-release home gets its part of the limit and its bill, and a new neighbour makes room for it', async () => {
  const site = createLimitedStreet(10, [['car']], { otherMembers: ['Old'] });
  const { bus } = site.neighbourhood;
  const heard = { grant: [], receipt: [] };
  const send = (kind, fields) => bus.publish(`${ROOT}/homes/old/${kind}`, JSON.stringify({ ...V1[kind], ...fields }));
  bus.subscribe(`${ROOT}/homes/old/+`, (topic, payload) => heard[kindOf(topic)]?.push(JSON.parse(payload)));
  let answeredMs;
  bus.subscribe(`${ROOT}/offer`, (_topic, payload) => {
    const { terms, revision } = JSON.parse(payload);
    const request = { ...V1.request.request, netKwh: 1 };
    if (answeredMs !== terms.slot.startMs) send('request', { slotStartMs: terms.slot.startMs, revision, request });
    answeredMs = terms.slot.startMs;
  });
  site.commonKw = 4;
  for (const importWh of [7000, 8000, 9000]) {
    send('report', { reading: { ...V1.report.reading, atMs: site.clock.nowMs(), importWh, exportWh: 0 } });
    await site.pass(15);
  }
  expect(heard.grant.at(-1).grant.importLimitKwh).toBeGreaterThanOrEqual(1);
  expect(heard.grant.filter((message) => 'capKw' in message)).toEqual([]);
  expect(heard.receipt.at(-1).lines).toMatchObject([{ importWh: 1000 }]);
  expect([site.flats[0].kwOf('car'), site.overSeconds]).toEqual([expect.closeTo(5.29), 0]);
  expectReadable(site.traffic, ['offer', 'grant', 'receipt'], /battery|spreads/);
});

test('under a first-release coordinator a home asks once a slot, in the old words, and keeps to its grant', async () => {
  const street = createStreet('2026-06-01T08:00:00Z');
  const { bus } = street.neighbourhood;
  let importLimitKwh = 0.5;
  bus.subscribe(`${ROOT}/homes/+/request`, (_topic, payload) => {
    const { slotStartMs } = JSON.parse(payload);
    const grant = { ...V1.grant.grant, importLimitKwh };
    bus.publish(`${ROOT}/homes/flat-1/grant`, JSON.stringify({ ...V1.grant, slotStartMs, grant }));
  });
  async function playSlot() {
    const slot = slotAt(street.clock.nowMs(), SLOT_MS);
    const terms = { ...V1.offer.terms, slot, outlook: { ...V1.offer.terms.outlook, startMs: slot.startMs } };
    const tariff = [[slot.startMs, slot.endMs + SLOT_MS, 0.31, 0.08]];
    bus.publish(`${ROOT}/offer`, JSON.stringify({ ...V1.offer, terms, tariff }));
    await street.pass(15);
  }
  const home = street.addHome('Flat 1', 500);
  home.house.addSwitch('switch.heater', { isOn: false });
  const heater = { preset: 'water-heater', switchEntity: 'switch.heater', runHours: 12 };
  street.clock.after(1000, () => startService(applianceService, heater, { host: home.host }));
  await playSlot();
  expect(home.house.state('switch.heater')?.state).toBe('off');
  importLimitKwh = 1.5;
  await playSlot();
  expect([home.house.state('switch.heater')?.state, codesOf(home)]).toEqual(['on', []]);
  const requests = street.traffic.filter(({ topic }) => kindOf(topic) === 'request');
  expect(requests).toHaveLength(2);
  expect(fieldsIn(requests).filter((field) => /power|sequence/.test(field))).toEqual([]);
  expectReadable(street.traffic, ['request', 'report'], /^$/);
});
