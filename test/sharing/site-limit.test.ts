import { expect, test } from 'vitest';
import { createLimitedStreet } from './limited-street';
import { codesOf } from './street';

const carsKw = ({ flats }) => flats.map((flat) => +flat.kwOf('car').toFixed(2));

test('cars share the room, give way to a load that nobody steers, and take the room back', async () => {
  const site = createLimitedStreet(12, [['car'], ['car'], []]);
  await site.pass(5);
  expect([carsKw(site), site.overSeconds]).toEqual([[5.06, 5.06, 0], 0]);
  site.commonKw = 6;
  await site.pass(1);
  expect(carsKw(site)).toEqual([2.07, 2.07, 0]);
  site.commonKw = 0;
  await site.pass(4);
  expect(carsKw(site)).toEqual([5.06, 5.06, 0]);
  expect(site.overSeconds).toBeLessThanOrEqual(20);
  expect(codesOf(site.coordinator)).toEqual([]);
});

test('heaters that do not all fit take turns, and none is left with a part that it cannot use', async () => {
  const site = createLimitedStreet(8, [['heater'], ['heater'], ['heater']]);
  await site.pass(180);
  expect(site.overSeconds).toBe(0);
  for (const { kwh } of site.flats) expect(kwh).toBeCloseTo(6, 0);
});

const greedy = (power) => (topic, message) =>
  topic.includes('flat-2') ? { ...message, request: { ...message.request, netKwh: 5 }, power } : message;

test.each([
  ['wants', { firmKw: 0.5, steeredKw: 0, urgentKw: 20, rangesKw: [[0, 20]] }, true],
  ['wants in one piece', { firmKw: 0.5, steeredKw: 0, urgentKw: 6, rangesKw: [[6, 6]] }, true],
  ['says that it draws', { firmKw: 0.5, steeredKw: 20, urgentKw: 20, rangesKw: [[0, 20]] }, true],
  ['says that it cannot shed', { firmKw: 20, steeredKw: 0, urgentKw: 0, rangesKw: [] }, true],
  ['says, with no site meter, that it cannot shed', { firmKw: 20, steeredKw: 0, urgentKw: 0, rangesKw: [] }, false],
])('a home has its equal share, whatever its neighbour %s', async (_, power, isMetered) => {
  const site = createLimitedStreet(10, [['car'], []], { alter: greedy(power), isMetered });
  for (let minute = 0; minute < 40; minute++) {
    await site.pass(minute === 0 ? 2 : 1);
    expect(carsKw(site)[0]).toBeGreaterThan(5 - 0.5 - 0.23);
  }
  expect(site.overSeconds).toBe(0);
});

test('room that is asked for and not used goes to others within the slot', async () => {
  const power = { firmKw: 0.5, steeredKw: 0, urgentKw: 20, rangesKw: [[0, 20]] };
  const site = createLimitedStreet(10, [['car'], []], { alter: greedy(power) });
  await site.pass(2);
  expect(carsKw(site)[0]).toBe(4.37);
  await site.pass(4);
  expect(carsKw(site)[0]).toBe(7.36);
});

test('a home that keeps asking for more than it meters counts for less', async () => {
  const site = createLimitedStreet(17, [['heater'], []], { alter: greedy(undefined) });
  await site.pass(125);
  const { grant } = JSON.parse(site.traffic.findLast(({ topic }) => topic.endsWith('flat-1/grant')).payload);
  expect(grant.importLimitKwh / 0.25).toBeGreaterThan(8.5);
});

test('a cut that is lost is sent again, and meanwhile the others make room', async () => {
  const site = createLimitedStreet(12, [['car'], ['car']]);
  await site.pass(5);
  site.street.isLost = (topic) => topic.endsWith('flat-1/grant');
  site.commonKw = 4;
  await site.pass(2);
  expect(site.kw).toBeLessThanOrEqual(12);
  site.street.isLost = () => false;
  await site.pass(5);
  expect(carsKw(site)).toEqual([3.45, 3.45]);
});

test('without the coordinator what is urgent is not stranded by its last cap', async () => {
  const site = createLimitedStreet(5, [['heater'], []]);
  site.commonKw = 3;
  await site.pass(5);
  expect(site.flats[0].kwOf('heater')).toBe(0);
  site.street.isLost = () => true;
  await site.pass(15);
  expect(site.flats[0].kwOf('heater')).toBe(3);
});

test('a heater that a person switches on is not stopped while its cap is on the way', async () => {
  const site = createLimitedStreet(17, [['night'], []]);
  await site.pass(5);
  const [{ house, kwOf }] = site.flats;
  expect(kwOf('night')).toBe(0);
  await house.runAction({ action: 'switch.turn_on', entityId: 'switch.night' }, 'person');
  await site.pass(3);
  expect(kwOf('night')).toBe(3);
});

test('a limit that stays passed is a problem after a minute, until it holds again', async () => {
  const site = createLimitedStreet(10, [[], []]);
  site.commonKw = 12;
  await site.pass(1);
  expect(codesOf(site.coordinator)).toEqual([]);
  await site.pass(0.5);
  expect(codesOf(site.coordinator)).toEqual(['limit-passed']);
  site.commonKw = 0;
  await site.pass(0.5);
  expect(site.coordinator.view().problems).toEqual([]);
});

test("a limit that nothing measures is a problem, and is kept on the homes' word", async () => {
  const site = createLimitedStreet(12, [['car'], ['car']], { isMetered: false });
  await site.pass(20);
  expect([codesOf(site.coordinator), carsKw(site), site.overSeconds]).toEqual([['limit-unguarded'], [5.29, 5.29], 0]);
});
