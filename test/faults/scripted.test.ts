// Faults at chosen moments, on a building and one flat whose flows are steady, so that every figure is known.
import { describe, expect, it } from 'vitest';
import { HOUR_MS, MINUTE_MS, SECOND_MS } from '../../src/common/time';
import { createManualClock } from '../../src/platform/clock/manual-clock';
import { createHouse } from '../../src/simulation/stand-in/house';
import { readLedger } from '../support/simulator/ledger-checks';
import { createMachine } from '../support/simulator/machine';
import { createNetwork } from '../support/simulator/network';
import { addRecorder } from '../support/simulator/recorder';
import { record } from '../support/simulator/recording';

const START_MS = Date.parse('2026-06-01T00:00:00Z');
const WATTS = { unit_of_measurement: 'W' };

/** The flat draws 1 kW, and the battery gives 0.6 kW. The pump's 1 kW is on no meter. */
function createBlock({ isRecorded = true, tickMs = MINUTE_MS, household = {}, pump = undefined } = {}) {
  const clock = createManualClock(START_MS);
  const network = createNetwork(clock, Math.random, () => {});
  const codes = new Set<string>();
  function addMachine(name: string, nodes: object[], powersW: Record<string, number>) {
    const house = createHouse({ clock });
    for (const [entityId, watts] of Object.entries(powersW)) house.setState(entityId, watts, WATTS);
    const recording = record(house);
    if (isRecorded) addRecorder(house, recording);
    const flow = [
      { id: 'ha', type: 'commons-home-assistant' },
      { id: 'street', type: 'commons-neighbourhood' },
      ...nodes.map((node: any) => ({ id: node.type, homeAssistant: 'ha', neighbourhood: 'street', ...node })),
    ];
    const onEvent = ({ problem }) => problem && codes.add(problem.code);
    const pace = { tickMs, replyMs: 30 * SECOND_MS };
    return Object.assign(createMachine({ name, flow, house, clock, pace, network, onEvent }), { recording });
  }
  const timetable = { importPrice: 0.3, exportPrice: 0.1, periods: [] };
  const building = addMachine(
    'building',
    [
      { type: 'commons-tariff', source: 'timetable', timetable, currency: 'EUR' },
      {
        type: 'commons-battery',
        preset: 'messages',
        capacityKwh: 99,
        chargeKw: 5,
        dischargeKw: 5,
        powerEntity: 'sensor.battery',
      },
      {
        type: 'commons-coordinator',
        homeAssistant: '',
        members: [{ name: 'Flat' }],
        slotMinutes: 60,
        strategy: 'self-consumption',
      },
    ],
    { 'sensor.battery': -600 },
  );
  const home = { type: 'commons-household', name: 'Flat', gridEntity: 'sensor.grid', slotMinutes: 60, ...household };
  const flat = addMachine('flat', [home, ...(pump ? [pump] : [])], { 'sensor.grid': 1000, 'sensor.pv': 0 });
  flat.house.addSwitch('switch.pump');
  building.start();
  flat.start();
  return {
    building,
    flat,
    network,
    codes,
    until: (hours: number, minutes = 0) =>
      clock.advance(START_MS + hours * HOUR_MS + minutes * MINUTE_MS - clock.nowMs()),
    async booked() {
      const { statement, verification } = await readLedger(building.disk());
      expect(verification.faults).toEqual([]);
      return { ...statement.site, ...statement.homes[0] };
    },
  };
}

describe("a power sensor's gap", () => {
  it.each(['crash', 'stop'])(
    'is filled after a %s, for the home and the battery, and marked estimated',
    async (how) => {
      const { building, flat, until, booked } = createBlock();
      await until(2, 20);
      for (const machine of [building, flat]) void machine[how](3 * HOUR_MS + MINUTE_MS);
      await until(3);
      flat.house.setState('sensor.grid', -2000);
      await until(4);
      flat.house.setState('sensor.grid', 1000);
      await until(8, 10);
      const { importKwh, exportKwh, estimatedKwh, dischargedKwh, estimatedBatteryKwh } = await booked();
      // The minute since the recorder's last row is not filled.
      expect(importKwh).toBeCloseTo(7 - 1 / 60, 2);
      expect(exportKwh).toBe(2);
      expect(dischargedKwh).toBeCloseTo(4.8 - 0.01, 2);
      expect(estimatedKwh).toBeGreaterThan(4.9);
      expect(estimatedBatteryKwh).toBeGreaterThan(1.79);
    },
  );

  it('is filled, and marked, when Home Assistant was out of reach for part of one slot', async () => {
    const { flat, until, booked } = createBlock({
      household: { gridEntity: '', loadEntity: 'sensor.grid', pvEntity: 'sensor.pv' },
    });
    await until(2, 10);
    flat.house.setOnline(false);
    flat.house.setState('sensor.pv', 400);
    await until(2, 40);
    flat.house.setState('sensor.pv', 0);
    await until(2, 40.5);
    flat.house.setOnline(true);
    await until(5, 10);
    const { importKwh, estimatedKwh } = await booked();
    expect(importKwh).toBeCloseTo(5 - 0.2 - 0.5 / 60, 2);
    expect(estimatedKwh).toBeGreaterThan(1.7);
  });

  it('stays open where nothing was recorded, and booking goes on', async () => {
    const { flat, until, booked } = createBlock({ isRecorded: false });
    await until(2, 20);
    flat.crash(2 * HOUR_MS);
    await until(6, 10);
    expect((await booked()).importKwh).toBeCloseTo(6 - 7 / 3, 2);
  });

  it('is filled from hourly rows where the short ones are gone', async () => {
    const { flat, until, booked } = createBlock({ isRecorded: false });
    const hourly = [2, 3].map((hour) => ({
      start: START_MS + hour * HOUR_MS,
      end: START_MS + (hour + 1) * HOUR_MS,
      mean: 1,
    }));
    flat.house.onCommand('recorder/statistics_during_period', ({ period }) =>
      period === 'hour' ? { 'sensor.grid': hourly } : {},
    );
    await until(2, 20);
    flat.crash(100 * MINUTE_MS);
    await until(6, 10);
    expect((await booked()).importKwh).toBe(6);
  });

  it('is not made longer by a clock that was behind', async () => {
    const { flat, until, booked } = createBlock();
    await until(1, 30);
    flat.house.setState('sensor.grid', 1001);
    await until(4, 10);
    flat.setClock(-3 * HOUR_MS);
    await until(5, 10);
    flat.setClock(0);
    flat.crash(HOUR_MS);
    await until(8, 10);
    const { importKwh } = await booked();
    expect(importKwh).toBeLessThanOrEqual(8.007);
    expect(importKwh).toBeGreaterThan(7.9);
  });
});

it("a crash while the reports are awaited keeps the battery's energy of the slot that has ended", async () => {
  const { building, network, until, booked } = createBlock({ isRecorded: false });
  await until(2, 30);
  const reconnect = network.cut({ kind: 'mute', machineNames: ['flat'] });
  await until(3, 0.25);
  building.crash(0);
  reconnect();
  await until(5, 10);
  expect((await booked()).dischargedKwh).toBeCloseTo(3, 2);
});

it('a home does not dispute a line whose reading it sent and could not save', async () => {
  const { flat, codes, until, booked } = createBlock();
  await until(0, 30);
  flat.house.setState('sensor.grid', 1001);
  await until(1, 10);
  // On this clock it saves a reading for 04:00.
  flat.setClock(3 * HOUR_MS);
  await until(1, 20);
  flat.disk().setFreeSpace(0);
  flat.setClock(0);
  await until(4, 0.01);
  flat.crash(MINUTE_MS);
  flat.disk().setFreeSpace(Number.POSITIVE_INFINITY);
  await until(9, 10);
  expect(codes).not.toContain('booking-differs');
  expect((await booked()).importKwh).toBeGreaterThan(8.9);
});

it('a pump counts the step that waits for a grant, and so is not taken to be late', async () => {
  const pump = {
    type: 'commons-appliance',
    preset: 'pool-pump',
    switchEntity: 'switch.pump',
    powerKw: 1,
    runHours: 6,
    readyBy: '06:30',
  };
  const { codes, until } = createBlock({ tickMs: 15 * MINUTE_MS, pump });
  await until(8);
  expect(codes).not.toContain('deadline-missed');
});
