import { batteryService } from '../../src/battery/service';
import { MINUTE_MS } from '../../src/common/time';
import { addInverter } from '../../src/simulation/devices/inverter';
import { createHouse } from '../../src/simulation/stand-in/house';
import { createTestHost, startService } from '../support/host';

export const MODE = 'select.battery_mode';
export const LIMIT = 'number.battery_power_limit';
export const SPEC = {
  capacityKwh: 10,
  reserveKwh: 0,
  chargeKw: 4,
  dischargeKw: 4,
  chargeEfficiency: 0.95,
  dischargeEfficiency: 0.95,
  wearPerKwh: 0,
  mayChargeFromGrid: true,
  mayExport: true,
};
export const SAVED = {
  id: 'battery',
  capacityKwh: 10,
  chargeKw: 4,
  dischargeKw: 4,
  mayExport: true,
  stateOfChargeEntity: 'sensor.battery_level',
  powerEntity: 'sensor.battery_power',
  isWatchOnly: false,
  preset: 'select',
  roles: { mode: MODE, powerLimit: LIMIT },
};

/** A battery node on a simulated inverter that starts half full, and whose own floor is zero. */
export async function createRig(saved = {}, prepare = (_house) => {}) {
  const pace = { tickMs: MINUTE_MS, replyMs: 5000 };
  const firstHost = createTestHost({ pace });
  const { clock } = firstHost;
  const house = createHouse({ clock });
  const inverter = addInverter(house, SPEC);
  inverter.step({ startMs: 0, endMs: 0 }, -4, MINUTE_MS);
  inverter.step({ startMs: 0, endMs: 79 * MINUTE_MS }, 0, MINUTE_MS);
  house.setState(MODE, 'normal', { options: ['normal', 'feed-in first', 'hold', 'charge', 'discharge'] });
  house.setState(LIMIT, 3300);
  prepare(house);

  const rig = {
    house,
    inverter,
    clock,
    host: firstHost,
    node: undefined as any,
    siteNetKw: 0,
    /** False while the inverter's sensors stand still. */
    isAlive: true,
    wish: undefined as any,
    handle: () => rig.host.directory.batteries.find('')!,
    view: () => rig.handle().view(),
    codes: () => rig.view().problems.map(({ code }) => code),
    shown: () => [MODE, LIMIT].map((entityId) => house.state(entityId)?.state),
    /** The wish is repeated every minute, as a coordinator does. */
    async run(minutes, wish = rig.wish) {
      rig.wish = wish;
      for (let minute = 0; minute < minutes; minute++) {
        const nowMs = clock.nowMs();
        const intent = {
          powerKw: 0,
          validUntilMs: nowMs + 5 * MINUTE_MS,
          reason: { code: 'test', key: 'battery/test' },
          ...wish,
        };
        if (wish) rig.handle().command(intent);
        await clock.advance(0);
        if (rig.isAlive) inverter.step({ startMs: nowMs, endMs: nowMs }, rig.siteNetKw, MINUTE_MS);
        await clock.advance(MINUTE_MS - 1);
        if (rig.isAlive) inverter.step({ startMs: nowMs, endMs: nowMs + MINUTE_MS }, rig.siteNetKw, MINUTE_MS);
        await clock.advance(1);
      }
    },
    /** A few changes, from which the node learns that its sensors report every minute. The level ends where it was. */
    async teachPeriod() {
      for (const siteNetKw of [1, -1.1, 1.2, -1.3, 1.1, -1.2, 0]) {
        rig.siteNetKw = siteNetKw;
        await rig.run(1);
      }
    },
    kill: () => {},
    /** The node's timers die with it, and a new one finds the disk as it was. */
    async crashAndRestart(changes = {}) {
      rig.kill();
      rig.host = createTestHost({ pace, clock, disk: rig.host.disk.restart() });
      rig.wish = undefined;
      await start(changes);
    },
  };

  async function start(changes) {
    let isKilled = false;
    rig.kill = () => {
      isKilled = true;
    };
    const mortal = { ...clock, after: (delayMs, callback) => clock.after(delayMs, () => isKilled || callback()) };
    const context = { host: { ...rig.host, clock: mortal }, homeAssistant: house.connect() };
    rig.node = startService(batteryService, { ...SAVED, ...saved, ...changes }, context);
    await clock.advance(0);
  }

  await start({});
  return rig;
}

export const CHARGE = { mode: 'charge', powerKw: 2 };
export const HOLD = { mode: 'hold' };
export const NORMAL = { mode: 'normal' };
