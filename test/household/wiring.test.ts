import { describe, expect, test } from 'vitest';
import { MINUTE_MS } from '../../src/common/time';
import { openHomeMeter } from '../../src/household/meter';
import { householdService } from '../../src/household/service';
import { householdSettings } from '../../src/household/settings';
import { createWiring } from '../../src/household/wiring';
import { createRecordingOutlet } from '../support/host';
import { createWiredHome } from './wired-home';

const GRID = { gridEntity: 'sensor.grid' };
const LOAD = { loadEntity: 'sensor.load', pvEntity: 'sensor.pv' };
const COUNTERS = { gridEntity: 'sensor.import', gridExportEntity: 'sensor.export' };

function meterOf(home, saved) {
  const settings = householdSettings.parse(saved);
  const context = {
    nodeId: 'meter',
    host: home.host,
    outlet: createRecordingOutlet(),
    homeAssistant: home.house.connect(),
  };
  return openHomeMeter(
    context,
    settings,
    { meterId: 'm', importKwh: 0, exportKwh: 0, marks: [] },
    createWiring(settings, false),
  );
}

describe('whether the meter sees the battery', () => {
  test.each([
    ['a grid meter, not ticked', GRID, true],
    ['counters, not ticked', COUNTERS, true],
    ['a meter behind the battery, not ticked', { gridEntity: 'sensor.net' }, false],
    ['a meter behind the battery, ticked', { gridEntity: 'sensor.net', meterIncludesBattery: true }, false],
    ['load and PV, ticked', { ...LOAD, meterIncludesBattery: true }, false],
    ['a load sensor that is in truth the grid', { loadEntity: 'sensor.grid' }, true],
  ])('is measured for %s, booked, and kept over a restart', async (_, settings, isSeen) => {
    const home = createWiredHome();
    home.addBattery();
    home.addCoordinator();
    await home.deploy(settings);
    await home.run(61, { batteryKw: undefined });
    const before = home.stored('household-home');
    expect(before.wiring.battery.isSeen).toBe(isSeen);
    await home.run(15);
    expect(home.stored('household-home').count.importKwh - before.count.importKwh).toBeCloseTo(0.5, 1);
    await home.deploy(settings);
    await home.run(1.5);
    expect([home.handle().netKw(), home.keys()]).toEqual([2, []]);
  });

  test.each([
    ['sensor.grid', true, {}],
    ['sensor.net', false, {}],
    ['sensor.grid', true, { battery: 5 * MINUTE_MS }],
  ])('is measured in a neighbourhood from the steps that %s shows (%s, %j)', async (gridEntity, isSeen, periodsMs) => {
    const home = createWiredHome();
    home.addBattery();
    await home.deploy({ gridEntity });
    home.startNode(householdService, { name: 'Next door' });
    await home.run(1, { batteryKw: -1, periodsMs });
    expect(home.handle().netKw()).toBe(isSeen ? 1 : 2);
    for (const batteryKw of [3, 0, -1.5, 2, -1, 4, 0, 3]) await home.run(47, { batteryKw });
    expect(home.stored('household-home').wiring.battery.isSeen).toBe(isSeen);
    expect(home.handle().netKw()).toBe(2);
  });

  test('is taken on the safe side while it is unknown', async () => {
    const home = createWiredHome();
    home.addBattery();
    const meter = meterOf(home, GRID);
    await home.run(1, { batteryKw: -3 });
    expect(meter.netKw()).toBe(2);
    await home.run(1, { batteryKw: 3, pvKw: 5 });
    expect(meter.netKw()).toBe(0);
  });
});

describe('what was learned', () => {
  async function learnedHome(settings, changes) {
    const home = createWiredHome();
    const coordinator = home.addCoordinator();
    await home.deploy(settings);
    home.addHeater();
    await home.run(61, changes);
    async function pastKw() {
      await coordinator.stop(false);
      await home.deploy(settings);
      return ['household-memory-home', 'coordinator-local'].map((name) => [
        ...new Set(home.stored(name).market.netKw.values),
      ]);
    }
    return { home, pastKw };
  }

  test('is dropped once a battery that the meter saw all along has a node', async () => {
    const { home, pastKw } = await learnedHome(GRID, { batteryKw: undefined });
    home.addBattery();
    await home.run(60);
    for (const values of await pastKw()) expect(Math.min(...values)).toBeGreaterThan(1.5);
  });

  test.each([
    ['dropped when a sensor is turned round', { ...GRID, isGridInverted: true }, []],
    ['kept when a sensor is replaced by its like', { gridEntity: 'sensor.net' }, [2]],
  ])('is %s', async (_, settings, kept) => {
    const { home, pastKw } = await learnedHome(settings, {});
    await home.deploy(GRID);
    await home.run(1);
    expect(await pastKw()).toEqual([kept, kept]);
  });

  test('includes what the appliances saved', async () => {
    const home = createWiredHome();
    await home.deploy({ ...GRID, isGridInverted: true });
    const join = home.handle().appliances.join;
    let tally;
    home.handle().appliances.join = (parts) => {
      tally = parts.appliance.memory.tally;
      return join(parts);
    };
    home.addHeater();
    await home.run(1);
    tally.saved = 5;
    await home.run(1);
    expect(home.handle().view().appliances[0].saved).toBe(5);
    await home.deploy(GRID);
    await home.run(1);
    expect(home.handle().view().appliances[0].saved).toBe(0);
  });
});

describe("the power through the home's fuse", () => {
  test.each([GRID, LOAD, { ...GRID, meterIncludesBattery: true }])(
    'has a charging battery in it once with %j',
    async (settings) => {
      const home = createWiredHome();
      home.addBattery();
      const meter = meterOf(home, settings);
      await home.run(1, { batteryKw: 4, pvKw: 1 });
      expect([meter.fuseKw(), meter.netKw(), meter.chargingKw(), meter.includes('battery')]).toEqual([5, 1, 4, true]);
    },
  );

  test('comes from counters within seconds of a deploy, and follows a change within a minute', async () => {
    const home = createWiredHome();
    await home.run(5, { baseKw: 7.2 });
    const meter = meterOf(home, COUNTERS);
    expect(meter.isMeasuring()).toBe(true);
    await home.run(1 / 6);
    expect([meter.isMeasuring(), meter.fuseKw()]).toEqual([false, expect.closeTo(7.2)]);
    await home.run(5);
    await home.run(1, { baseKw: 10.8 });
    expect(meter.fuseKw()).toBeCloseTo(10.8);
  });

  test.each([
    ['importing', [20, 1, 1], 5.06, 0, [4.6, 0.23, 0.23]],
    ['exporting on one phase', [20, 5, 5], -2.3, 0, [-4.6, 1.15, 1.15]],
    ['that could be exporting on either of two', [10, 10, 0], 0, 3, [2.3, 2.3, 0]],
    ['that a late meter does not show yet', [26, 13, 13], 0.2, 0, [5.98, 2.99, 2.99]],
  ])('is known for each phase from unsigned currents, %s', async (_, amps, gridKw, pvKw, expected) => {
    const home = createWiredHome();
    for (const [index, value] of amps.entries())
      home.house.setState(`sensor.l${index + 1}`, value, { unit_of_measurement: 'A' });
    const meter = meterOf(home, {
      ...GRID,
      pvEntity: 'sensor.pv',
      phase1Entity: 'sensor.l1',
      phase2Entity: 'sensor.l2',
      phase3Entity: 'sensor.l3',
    });
    await home.run(1, { baseKw: gridKw + pvKw, pvKw });
    expect([meter.phaseKw(), meter.problems()]).toEqual([expected.map((kw) => expect.closeTo(kw)), []]);
  });
});

describe('readings that contradict each other', () => {
  test('export at night is named, and is no surplus until the sign is corrected', async () => {
    const home = createWiredHome('2026-02-03T22:00:00Z');
    await home.deploy({ ...GRID, isGridInverted: true });
    await home.run(60);
    expect(home.keys()).toEqual([]);
    await home.run(16);
    expect([home.keys(), home.handle().netKw()]).toEqual([['metering/readings-contradict/night-export'], 2]);
    await home.deploy(GRID);
    await home.run(20);
    expect(home.keys()).toEqual([]);
  });

  test.each([
    ['pv-negative', { ...LOAD, isPvInverted: true }, { pvKw: 3 }],
    ['load-negative', { loadEntity: '-sensor.load' }, {}],
    ['export-over-pv', { ...GRID, pvEntity: 'sensor.pv', isGridInverted: true }, { pvKw: 0.5 }],
  ])('%s is named', async (kind, settings, changes) => {
    const home = createWiredHome();
    await home.deploy(settings);
    await home.run(17, changes);
    expect(home.keys()).toEqual([`metering/readings-contradict/${kind}`]);
  });

  test.each([
    [true, ['metering/readings-contradict/meter-reversed']],
    [false, []],
  ])("a meter that is reversed (%s) is found by an appliance's starts", async (isGridInverted, keys) => {
    const home = createWiredHome();
    await home.deploy({ ...GRID, isGridInverted, isWatchOnly: true });
    home.addHeater();
    for (const heaterKw of [0, 3, 0, 3]) await home.run(4, { heaterKw });
    expect(home.keys()).toEqual(keys);
  });

  test('a plug that shows each start just as the run ends accuses no meter', async () => {
    const home = createWiredHome();
    await home.deploy({ ...GRID, powerLimitKw: 8, isWatchOnly: true });
    home.addHeater();
    for (let run = 0; run < 3; run++) {
      await home.run(5, { baseKw: 5, heaterKw: 0 });
      await home.run(7 + run, { baseKw: -1, heaterKw: 3 });
    }
    expect(home.keys()).toEqual([]);
  });

  test('a generator at night and a battery that exports are no contradiction', async () => {
    const home = createWiredHome('2026-02-03T23:00:00Z');
    home.addBattery();
    await home.deploy({ ...GRID, pvEntity: 'sensor.pv' });
    await home.run(30, { pvKw: 4 });
    await home.run(30, { pvKw: 0, batteryKw: -5 });
    expect(home.keys()).toEqual([]);
  });
});

describe('a limit that the sensors cannot guard', () => {
  test.each([
    [{ powerLimitKw: 8 }, ['no-sensor']],
    [{ ...GRID, powerLimitKw: 8 }, []],
    [{ ...GRID, phaseLimitKw: 5 }, ['phases']],
    [{ ...GRID, phaseLimitKw: 5, phase1Entity: 'sensor.heater' }, ['phases']],
    [{ ...GRID, phaseLimitKw: 5, phase1Entity: 'sensor.load' }, []],
  ])('%j gives %j', async (settings, variants) => {
    const home = createWiredHome();
    await home.deploy(settings);
    await home.run(3);
    expect(home.keys()).toEqual(variants.map((variant) => `household/limit-unguarded/${variant}`));
  });

  test('a meter that shows a start before the plug does is not slow, although unmeasured solar hides the load', async () => {
    const home = createWiredHome();
    await home.deploy({ ...GRID, powerLimitKw: 8, isWatchOnly: true });
    home.addHeater();
    await home.run(3, { pvKw: 5 });
    await home.run(1, { baseKw: 5 });
    await home.run(4, { baseKw: 2, heaterKw: 3 });
    expect(home.keys()).toEqual([]);
  });

  test.each([
    [10 * MINUTE_MS, ['household/limit-unguarded/slow']],
    [MINUTE_MS, []],
  ])('a meter that reports every %d ms gives %j, by its reports or by a start', async (grid, keys) => {
    const [polled, started] = [createWiredHome(), createWiredHome()];
    for (const home of [polled, started]) {
      home.periodsMs = { grid };
      await home.deploy({ ...GRID, powerLimitKw: 8, isWatchOnly: true });
    }
    for (let minute = 0; minute < 45; minute++) await polled.run(1, { baseKw: 1 + minute / 100 });
    started.addHeater();
    await started.run(1);
    await started.run(3, { heaterKw: 3 });
    expect([polled.keys(), started.keys()]).toEqual([keys, keys]);
  });
});
