// A home for appliance tests: real appliance services and their group, under a household that the test plays.

import { createApplianceGroup } from '../../src/appliances/group';
import { applianceService } from '../../src/appliances/service';
import { HOUR_MS, MINUTE_MS, slotAt } from '../../src/common/time';
import { everyTick } from '../../src/platform/services/callbacks';
import { createHouse } from '../../src/simulation/stand-in/house';
import { createRecordingOutlet, createTestHost, startService } from './host';

const SLOT_MS = 15 * MINUTE_MS;
const BANDS_KW = [0.5, 1, 2, 3, 4, 6, 100];
export const EXPORT_PRICE = 0.05;

const hourOf = (timeMs) => (timeMs / HOUR_MS) % 24;
/** By the hour in UTC. */
export const cheapBetween = (from, until) => (timeMs) => (hourOf(timeMs) >= from && hourOf(timeMs) < until ? 0.1 : 0.4);
export const sunnyBetween = (from, until, kw) => (timeMs) =>
  hourOf(timeMs) >= from && hourOf(timeMs) < until ? kw : 0;

export function createApplianceHome({
  start = '2026-06-01T00:00:00Z',
  timeZone = 'UTC',
  tickMs = 10_000,
  price = cheapBetween(13, 17) as ((timeMs: number) => number) | null,
  pvKw = (_timeMs: number) => 0,
  outlookHours = 36,
  spread = undefined as ((timeMs: number) => number) | undefined,
  conditions = {} as Record<string, unknown>,
} = {}) {
  const pace = { tickMs, replyMs: 5000 };
  let host = createTestHost({ start, pace, timeZone });
  const { clock } = host;
  const house = createHouse({ clock, timeZone });
  const nodes = new Map<string, { saved: any; service?: any }>();
  const devices: { kw(): number; step(): void }[] = [];
  let outlook;
  let household;
  let power;

  function outlookNow() {
    const { startMs } = slotAt(clock.nowMs(), SLOT_MS);
    if (!home.price) return undefined;
    if (outlook?.startMs === startMs) return outlook;
    const prices = Array.from({ length: outlookHours * 4 }, (_, slot) => {
      const timeMs = startMs + slot * SLOT_MS;
      const [surplusKw, importPrice] = [home.pvKw(timeMs), home.price!(timeMs)];
      return BANDS_KW.map((edgeKw) => (edgeKw <= surplusKw ? EXPORT_PRICE : importPrice));
    });
    const spreads = spread && prices.map((_, slot) => spread(startMs + slot * SLOT_MS));
    outlook = { startMs, slotMs: SLOT_MS, bandsKw: BANDS_KW, prices, spreads };
    return outlook;
  }

  /** A process's own timers die with it. */
  function plugIn() {
    const line = { isOn: true };
    const ownClock = {
      ...clock,
      nowMs: () => clock.nowMs() + home.aheadMs,
      after: (delayMs, callback) => clock.after(delayMs, () => line.isOn && callback()),
    };
    host = createTestHost({ clock: ownClock, disk: host.disk, pace, timeZone });
    power = { line, connection: house.connect() };
  }

  async function awaitStop(stopped) {
    let isDone = false;
    const done = stopped.finally(() => {
      isDone = true;
    });
    for (let second = 0; second < 15 && !isDone; second++) await clock.advance(1000);
    if (!isDone) throw new Error('It took longer to stop than Node-RED allows.');
    await done;
  }

  const home = {
    clock,
    house,
    price,
    pvKw,
    conditions,
    baseKw: 0,
    /** How wrong Node-RED's own clock is. */
    aheadMs: 0,
    decisions: [] as any[],
    host: () => host,
    group: () => household.group,
    connection: () => power.connection,
    netKw: () => home.baseKw - home.pvKw(clock.nowMs()) + devices.reduce((kw, device) => kw + device.kw(), 0),
    node: (id) => nodes.get(id)!.service,
    view: (id) => household.group.views().find(({ nodeId }) => nodeId === id),
    problems: (id) => home.node(id).outlet.problems.map(({ code }) => code),
    sent: (id, topic) => home.node(id).outlet.messages.filter((message) => message.topic === topic),
    isOn: (id) => house.state(`switch.${id}`)?.state === 'on',
    time: () => new Date(clock.nowMs()).toISOString().slice(11, 16),

    async send(id, topic, payload?) {
      home.node(id).input({ topic, payload });
      await clock.advance(0);
    },
    minutes: (count) => clock.advance(count * MINUTE_MS),
    /** To the next such time in UTC. */
    until(time) {
      const [hour, minute] = time.split(':').map(Number);
      return clock.advance((((hour * 60 + minute) * MINUTE_MS - clock.nowMs()) % (24 * HOUR_MS)) + 24 * HOUR_MS);
    },

    startHousehold() {
      const context = { nodeId: 'household', host, outlet: createRecordingOutlet(), homeAssistant: power.connection };
      const group = createApplianceGroup(context, {
        householdId: 'home',
        onDecision: (decision) => home.decisions.push(decision),
        conditions: () => ({
          timeZone,
          isWatchOnly: false,
          isPaused: false,
          outlook: outlookNow(),
          prices: home.price ? { importPrice: home.price(clock.nowMs()), exportPrice: EXPORT_PRICE } : undefined,
          netKw: home.netKw(),
          ...home.conditions,
        }),
      });
      const undos = [
        everyTick(context, group.tick),
        host.directory.households.add('household', { appliances: group } as any),
      ];
      household = { group, undos };
    },
    stopHousehold() {
      for (const undo of household.undos) undo();
      return awaitStop(household.group.stop());
    },
    async deploy(id, settings = nodes.get(id)!.saved) {
      const saved = { id, name: id, ...settings };
      nodes.set(id, { saved, service: startService(applianceService, saved, { host }) });
      await clock.advance(0);
    },
    async stopNode(id, isRemoved = false) {
      await awaitStop(home.node(id).stop(isRemoved));
      if (isRemoved) nodes.delete(id);
    },
    forget: (id) => nodes.delete(id),
    async stop() {
      for (const undo of household.undos) undo();
      await awaitStop(
        Promise.all([household.group.stop(), ...[...nodes.values()].map(({ service }) => service.stop(false))]),
      );
      home.kill();
    },
    kill() {
      power.line.isOn = false;
      power.connection.close();
    },
    async restart() {
      plugIn();
      home.startHousehold();
      for (const id of nodes.keys()) await home.deploy(id);
    },

    /** A plug `switch.ID` with `sensor.ID_power`. `drawKw` gets the time for which it has had power. */
    addDevice(id, drawKw: (poweredMs: number) => number, { confirmMs = 0, isOn = true, stepMs = tickMs } = {}) {
      house.addSwitch(`switch.${id}`, { isOn, confirmMs });
      let [steppedAtMs, shownKw] = [clock.nowMs(), -1];
      const device = {
        poweredMs: 0,
        kwh: 0,
        isOn,
        changes: [] as { atMs: number; isOn: boolean }[],
        kw: () => Math.max(0, shownKw),
        step() {
          const spanMs = clock.nowMs() - steppedAtMs;
          steppedAtMs = clock.nowMs();
          if (device.isOn) device.poweredMs += spanMs;
          device.kwh += (device.kw() * spanMs) / HOUR_MS;
          const state = house.state(`switch.${id}`)?.state;
          if ((state === 'on' || state === 'off') && device.isOn !== (state === 'on')) {
            device.isOn = !device.isOn;
            device.changes.push({ atMs: clock.nowMs(), isOn: device.isOn });
          }
          const kw = device.isOn ? drawKw(device.poweredMs) : 0;
          if (kw === shownKw) return;
          shownKw = kw;
          house.setState(`sensor.${id}_power`, String(kw * 1000), { unit_of_measurement: 'W' });
        },
        /** Such as "13:00 on". */
        story: () =>
          device.changes.map(
            ({ atMs, isOn }) => `${new Date(atMs).toISOString().slice(11, 16)} ${isOn ? 'on' : 'off'}`,
          ),
      };
      house.onChange((entityId) => (entityId === `switch.${id}` || entityId === `number.${id}`) && device.step());
      const repeat = () => {
        device.step();
        clock.after(stepMs - (clock.nowMs() % stepMs), repeat);
      };
      repeat();
      devices.push(device);
      return device;
    },

    /** A machine that carries on with its programme when power returns. `cycle` gives kW by the second, then undefined. */
    addMachine(id, options = {}) {
      let run;
      const device = home.addDevice(
        id,
        (poweredMs) => {
          const kw = run?.cycle((poweredMs - run.fromMs) / 1000);
          if (kw === undefined && run) [machine.finishedAtMs, run] = [clock.nowMs(), undefined];
          return kw ?? 0.001;
        },
        options,
      );
      const machine = Object.assign(device, {
        finishedAtMs: undefined as number | undefined,
        isBusy: () => run !== undefined,
        start(cycle = washUp) {
          device.step();
          [run, machine.finishedAtMs] = [{ cycle, fromMs: device.poweredMs }, undefined];
          device.step();
        },
      });
      return machine;
    },

    addCharger(id, { takesKw = () => Number.POSITIVE_INFINITY, ...options } = {} as any) {
      house.setState(`number.${id}`, '16', { unit_of_measurement: 'A', min: 6, max: 32 });
      return home.addDevice(id, () => Math.min(takesKw(), Number(house.state(`number.${id}`)?.state) * 0.23), options);
    },
  };
  plugIn();
  home.startHousehold();
  return home;
}

export const wired = (id) => ({ switchEntity: `switch.${id}`, powerEntity: `sensor.${id}_power` });

/** A cycle from phases of [minutes, kW]. */
export const cycleOf =
  (...phases) =>
  (seconds) => {
    let endMinutes = 0;
    return phases.find(([minutes]) => {
      endMinutes += minutes;
      return seconds < endMinutes * 60;
    })?.[1];
  };

export const washUp = cycleOf([2, 0.1], [20, 2], [30, 0.1], [15, 2], [23, 0.04]);
