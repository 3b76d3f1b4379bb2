import { describe, expect, it } from 'vitest';
import { wordProblem } from '../../src/common/explanation';
import { MINUTE_MS } from '../../src/common/time';
import { createHouse } from '../../src/simulation/stand-in/house';
import { codesOf, createStreet, sent } from './street';

function twoHomes(coordinatorSettings = {}, start = undefined) {
  const street = createStreet(start);
  const coordinator = street.addCoordinator(coordinatorSettings);
  const taker = street.addHome('Flat 1', 2000);
  // It exports at night too, which needs a source.
  const house = createHouse({ clock: street.clock });
  house.setState('sensor.turbine', 1500, { unit_of_measurement: 'W' });
  return {
    street,
    coordinator,
    taker,
    giver: street.addHome('Flat 2', -1000, { house, settings: { pvEntity: 'sensor.turbine' } }),
  };
}

describe('a slot', () => {
  it("sells one home's surplus to another at the import price, and each checks its line", async () => {
    const { street, coordinator, taker, giver } = twoHomes();
    await street.pass(61);
    expect(sent(taker, 'booking')).toHaveLength(4);
    expect(sent(taker, 'booking')[1]).toMatchObject({ importKwh: 0.5, paid: 0.15, alone: 0.15, matchesMeter: true });
    expect(sent(giver, 'booking')[1]).toMatchObject({
      exportKwh: 0.25,
      paid: -0.075,
      alone: -0.025,
      isEstimated: false,
    });
    expect((await coordinator.bills()).site.total).toBe(0.3);
    expect([coordinator, taker, giver].flatMap(codesOf)).toEqual([]);
    expect(coordinator.view().refused).toEqual({});
  });

  it.each([5, 30, 60])("is %i minutes long for the homes when it is the coordinator's", async (slotMinutes) => {
    const { street, taker } = twoHomes({ slotMinutes });
    await street.pass(121);
    expect(sent(taker, 'booking').map(({ importKwh }) => importKwh)).toEqual(
      Array(120 / slotMinutes).fill(expect.closeTo(slotMinutes / 30, 2)),
    );
  });

  it('is not delayed by a home that has fallen silent, which is reported', async () => {
    const { street, coordinator, giver } = twoHomes();
    await street.pass(20);
    await giver.stop(false);
    await street.pass(100);
    const delaysMs = street.traffic
      .filter(({ topic }) => topic.endsWith('flat-1/grant'))
      .map(({ atMs }) => atMs % (15 * MINUTE_MS));
    expect(delaysMs).toHaveLength(9);
    expect(Math.max(...delaysMs)).toBeLessThanOrEqual(10_000);
    expect(delaysMs.at(-1)).toBe(0);
    expect(wordProblem(coordinator.outlet.problems[0]).cause).toContain('Flat 2');
  });

  it('books the energy of lost reports with the next one, as estimated', async () => {
    const { street, taker } = twoHomes();
    await street.pass(20);
    street.isLost = (topic) => topic.endsWith('flat-1/report');
    await street.pass(30);
    street.isLost = () => false;
    await street.pass(12);
    expect(sent(taker, 'booking').at(-1)).toMatchObject({ importKwh: 1.5, isEstimated: true, matchesMeter: true });
  });

  it('brings a grant although the first one was lost', async () => {
    const { street, taker } = twoHomes();
    street.isLost = (topic) => topic.endsWith('/grant');
    await street.pass(0.2);
    expect(taker.view().isCoordinated).toBe(false);
    street.isLost = () => false;
    await street.pass(0.5);
    expect(taker.view().isCoordinated).toBe(true);
  });

  it.each([-40_000, 40_000])('is booked on time for a home whose clock is %i ms ahead', async (aheadMs) => {
    const street = createStreet();
    street.addCoordinator();
    await street.pass(2);
    const home = street.addHome('Flat 1', 2000, { aheadMs: () => aheadMs });
    await street.pass(60);
    expect(sent(home, 'booking').map(({ isEstimated }) => isEstimated)).toEqual([false, false, false, false]);
    expect(codesOf(home)).toEqual([]);
  });
});

describe('a household', () => {
  it('carries on alone on the last prices, also days later, and joins again', async () => {
    const { street, coordinator, taker } = twoHomes();
    await street.pass(20);
    await coordinator.stop(false);
    await street.pass(66 * 60);
    expect(taker.view()).toMatchObject({ isCoordinated: false, prices: { importPrice: 0.5 } });
    expect(codesOf(taker)).toEqual(['no-coordinator']);
    const again = street.addCoordinator({}, { disk: coordinator.host.disk });
    await street.pass(26);
    expect(codesOf(taker)).toEqual([]);
    expect((await again.bills()).homes[0].importKwh).toBeCloseTo(2 * 66.75);
  });

  it('books what its counter counted while it was down', async () => {
    const street = createStreet();
    const coordinator = street.addCoordinator();
    const house = createHouse({ clock: street.clock });
    const count = (kwh) => house.setState('sensor.grid', String(kwh), { unit_of_measurement: 'kWh' });
    count(100);
    const home = street.addHome('Flat 1', undefined, { house });
    await street.pass(10);
    count(101);
    await street.pass(10);
    await home.stop(false);
    count(104);
    await street.pass(60);
    street.addHome('Flat 1', undefined, { house, disk: home.host.disk });
    await street.pass(12);
    expect((await coordinator.bills()).homes[0].importKwh).toBe(4);
  });

  it('books load less PV when it has no grid sensor', async () => {
    const street = createStreet();
    street.addCoordinator();
    const home = street.addHome('Flat 1', undefined, {
      settings: { gridEntity: '', loadEntity: 'sensor.load', pvEntity: 'sensor.pv' },
    });
    home.house.setState('sensor.load', '1', { unit_of_measurement: 'kW' });
    home.house.setState('sensor.pv', '3000', { unit_of_measurement: 'W' });
    await street.pass(31);
    expect(sent(home, 'booking')[1]).toMatchObject({ importKwh: 0, exportKwh: 0.5 });
  });

  it('shows its entities in Home Assistant, and its switch pauses it across a restart', async () => {
    const { street, giver } = twoHomes();
    await street.pass(62);
    const device = giver.house.shownDevices.get('household-flat-2');
    expect(device.values).toMatchObject({ local_price: 0.3, savings_today: 0.2, problem: false, automation: true });
    device.entities.find(({ key }) => key === 'automation').onCommand(false);
    await giver.stop(false);
    expect(street.addHome('Flat 2', 0, { disk: giver.host.disk }).view().isPaused).toBe(true);
  });

  it('says so when its clock is far off', async () => {
    const street = createStreet();
    street.addCoordinator();
    const home = street.addHome('Flat 1', 500, { aheadMs: () => 60 * MINUTE_MS });
    await street.pass(5);
    expect(codesOf(home)[0]).toBe('clocks-differ');
  });

  it('warns when a line is not what its meter counted', async () => {
    const { street, taker } = twoHomes();
    street.isLost = (topic) => topic.endsWith('/receipt');
    await street.pass(16);
    const { topic, payload } = street.traffic.findLast((message) => message.topic.endsWith('flat-1/receipt'));
    street.isLost = () => false;
    street.neighbourhood.bus.publish(topic, payload.replace('"importWh":500', '"importWh":900'));
    await street.pass(1);
    expect(codesOf(taker)).toEqual(['booking-differs']);
  });
});

describe('the coordinator', () => {
  it('admits only listed members, and the others are told', async () => {
    const { street, coordinator } = twoHomes();
    const stranger = street.addHome('Flat 9', 1000);
    await street.pass(20);
    expect(codesOf(stranger)[0]).toBe('not-granted');
    expect(coordinator.view().refused['not-a-member']).toBeGreaterThan(0);
    expect((await coordinator.bills()).homes.map(({ id }) => id)).toEqual(['flat-1', 'flat-2']);
  });

  it('refuses and counts stale, repeated, oversized, malformed and impossible messages', async () => {
    const { street, coordinator } = twoHomes();
    await street.pass(16);
    const requests = street.traffic.filter(({ topic }) => topic.endsWith('flat-1/request'));
    const { topic, payload } = requests.at(-1);
    const message = JSON.parse(payload);
    const impossible = JSON.stringify({ ...message, request: { ...message.request, netKwh: 400 } });
    for (const bad of [
      requests[0].payload,
      payload,
      ' '.repeat(5000) + payload,
      '{"v":1',
      JSON.stringify({ ...message, v: 2 }),
      impossible,
    ]) {
      street.neighbourhood.bus.publish(topic, bad);
    }
    await street.pass(1);
    expect(coordinator.view().refused).toEqual({ stale: 1, repeated: 1, oversized: 1, malformed: 2, impossible: 1 });
  });

  it('takes identity from the topic, whatever the payload says', async () => {
    const { street, coordinator } = twoHomes();
    await street.pass(16);
    const { payload } = street.traffic.findLast(({ topic }) => topic.endsWith('flat-1/report'));
    const claim = JSON.stringify({ ...JSON.parse(payload), id: 'flat-1', homeId: 'flat-1' });
    street.neighbourhood.bus.publish('battery-commons/v1/street/homes/flat-9/report', claim);
    await street.pass(1);
    expect(coordinator.view().refused['not-a-member']).toBe(1);
  });

  it('reports two households under one id, books one of them, and recovers', async () => {
    const { street, coordinator, taker } = twoHomes();
    await street.pass(20);
    const twin = street.addHome('Flat 1', 8000);
    await street.pass(60);
    expect([codesOf(coordinator), codesOf(taker), codesOf(twin)]).toEqual([
      ['duplicate-id'],
      ['duplicate-id'],
      ['duplicate-id', 'booking-differs'],
    ]);
    expect(sent(taker, 'booking').at(-1).importKwh).toBe(0.5);
    await twin.stop(true);
    await street.pass(60);
    expect([...codesOf(coordinator), ...codesOf(taker)]).toEqual([]);
  });

  it('does not take a restart for a second household', async () => {
    const { street, coordinator, taker } = twoHomes();
    await street.pass(20);
    await taker.stop(false);
    street.addHome('Flat 1', 2000, { disk: taker.host.disk });
    await street.pass(26);
    expect(codesOf(coordinator)).toEqual([]);
    expect((await coordinator.bills()).homes[0].importKwh).toBe(1.5);
  });

  it('stands down and books nothing beside an earlier coordinator, and takes over when that has gone', async () => {
    const { street, coordinator, taker } = twoHomes();
    await street.pass(20.5);
    const second = street.addCoordinator();
    await street.pass(2);
    expect([codesOf(coordinator), codesOf(second)]).toEqual([['second-coordinator'], ['second-coordinator']]);
    await street.pass(40);
    expect(sent(second, 'settlement')).toEqual([]);
    expect(sent(taker, 'booking')).toHaveLength(4);
    await coordinator.stop(true);
    await street.pass(5);
    expect([...codesOf(second), ...codesOf(taker)]).toEqual([]);
  });

  it('admits a home from its first day to its last', async () => {
    const { street, coordinator } = twoHomes(
      {
        members: [
          { name: 'Flat 1', left: '2026-06-01' },
          { name: 'Flat 2', joined: '2026-06-02' },
        ],
      },
      '2026-06-01T21:00:00Z',
    );
    await street.pass(5 * 60 + 2);
    const [leaver, joiner] = (await coordinator.bills()).homes;
    expect([leaver.importKwh, joiner.exportKwh]).toEqual([6, 2]);
  });

  it("books the gap to the site's meter", async () => {
    const { street, coordinator } = twoHomes();
    coordinator.input({ topic: 'grid', payload: 1400 });
    await street.pass(46);
    expect((await coordinator.bills()).site.gapKwh).toBeCloseTo(0.2);
  });
});
