import { batteryService } from '../../src/battery/service';
import { MINUTE_MS } from '../../src/common/time';
import { createHouse } from '../../src/simulation/stand-in/house';
import { createTestHost, startService } from '../support/host';
import { addMockInverter, type InverterMock, RATED_KW } from './mock-inverter';

const PACE = { tickMs: MINUTE_MS, replyMs: 5000 };
const SAVED = {
  id: 'battery',
  capacityKwh: 10,
  chargeKw: RATED_KW,
  dischargeKw: RATED_KW,
  mayExport: true,
  stateOfChargeEntity: 'sensor.battery_level',
  powerEntity: 'sensor.battery_power',
  isWatchOnly: false,
  dwellMinutes: 0,
};

/** A battery node on the mock of one inverter. */
export function createPresetRig(
  preset: string,
  mock: InverterMock,
  { lag = undefined, saved = {}, level = undefined } = {},
) {
  let host = createTestHost({ pace: PACE });
  const { clock } = host;
  const house = createHouse({ clock });
  const inverter = addMockInverter(house, mock, lag, level);
  let connection;

  const rig = {
    clock,
    house,
    inverter,
    node: undefined as any,
    /** Every problem that the node has shown. */
    codes: new Set<string>(),
    host: () => host,
    view: () => host.directory.batteries.find('')!.view(),
    start(): void {
      const own = house.connect();
      connection = own;
      const mortal = {
        ...clock,
        after: (delayMs, callback) => clock.after(delayMs, () => connection === own && callback()),
      };
      const settings = { ...SAVED, preset, roles: inverter.roles, ...saved };
      rig.node = startService(batteryService, settings, { host: { ...host, clock: mortal }, homeAssistant: own });
    },
    /** No service hears of it, and the disk stays as it is at this moment. */
    crash(): void {
      connection.close();
      connection = undefined;
      rig.node = undefined;
      host = createTestHost({ pace: PACE, clock, disk: host.disk.restart() });
    },
    /** As a coordinator would ask, every minute. A crashed node starts again at the next one. */
    async run(minutes: number, mode: string, powerKw = mode.endsWith('charge') ? 2.5 : 0): Promise<void> {
      for (let minute = 0; minute < minutes; minute++) {
        if (!rig.node) rig.start();
        const reason = { code: 'test', key: 'battery/test' };
        const intent: any = {
          mode,
          powerKw,
          reason,
          siteNetKw: inverter.netKw,
          validUntilMs: clock.nowMs() + 5 * MINUTE_MS,
        };
        host.directory.batteries.find('')!.command(intent);
        await clock.advance(MINUTE_MS);
        for (const { code } of rig.node?.outlet.problems ?? []) rig.codes.add(code);
      }
    },
  };
  return rig;
}
