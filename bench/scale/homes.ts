// The households of the scale benchmark, in a process of their own. Each has its own connection and login.
import { connectNeighbourhood } from '../../nodes/neighbourhood/connect';
import { seededRandom } from '../../src/common/random';
import { householdService } from '../../src/household/service';
import { createManualClock } from '../../src/platform/clock/manual-clock';
import { createHouse } from '../../src/simulation/stand-in/house';
import { createTestHost, startService } from '../../test/support/host';

const random = seededRandom(1);
let clock;
let homes = [];

function startHome(joinCode, pace) {
  const { neighbourhood } = connectNeighbourhood({}, { joinCode }, undefined, console.error);
  const house = createHouse({ clock });
  const changeLoad = () =>
    house.setState('sensor.grid', Math.round(3000 * random() - 1000), { unit_of_measurement: 'W' });
  changeLoad();
  const context = { host: createTestHost({ clock, pace }), neighbourhood, homeAssistant: house.connect() };
  const { outlet } = startService(householdService, { gridEntity: 'sensor.grid' }, context);
  return { outlet, changeLoad, connected: new Promise<void>((resolve) => neighbourhood.bus.onConnect(resolve)) };
}

/** Resolves when every home has announced all of these. */
const untilAllSay = (...codes: string[]) =>
  Promise.all(
    homes.map(
      ({ outlet }) =>
        new Promise<void>((resolve) => {
          const awaited = new Set(codes);
          outlet.send = ({ reason }) => void (awaited.delete(reason.code) && awaited.size === 0 && resolve());
        }),
    ),
  );

const ORDERS = {
  async start({ joinCodes, startMs, pace }) {
    clock = createManualClock(startMs);
    homes = [];
    // One after another, or the broker's queue of new connections overflows.
    for (const joinCode of joinCodes) await homes[homes.push(startHome(joinCode, pace)) - 1].connected;
  },
  async advance({ toMs }) {
    for (const home of homes) home.changeLoad();
    await clock.advance(toMs - clock.nowMs());
  },
  async round({ toMs }) {
    await Promise.all([untilAllSay('coordinated', 'booked'), clock.advance(toMs - clock.nowMs())]);
  },
};

process.on('message', async ({ order, ...values }) => {
  const before = process.cpuUsage();
  await ORDERS[order](values);
  const { user, system } = process.cpuUsage(before);
  process.send({ processorMs: (user + system) / 1000 });
});
process.on('disconnect', () => process.exit());
