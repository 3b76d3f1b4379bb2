// After britkat1980/giv_tcp: write.py, mqtt.py, read.py, entity_lut.py and GivLUT.py.
import { follow, type InverterMock, number, RATED_KW, select } from '../mock-inverter';

/** A cancel only moves the job that reverts to the front of a queue. */
const REVERT_MS = 20_000;

/** It compares times of day, so an action that ends after midnight shows 0 until then. */
function minutesLeft(untilMs: number, nowMs: number): number {
  const [end, now] = [untilMs, nowMs].map((timeMs) => Math.floor(timeMs / 60_000) % 1440);
  return end === now ? 1 : Math.max(0, end - now);
}

// A forced action notes the pause mode and the reserve of the last poll, and a job writes them back when it ends.
const force = (name: 'charge' | 'export') =>
  number('', [0, 250], {
    read: (device, nowMs) => (device[name] ? minutesLeft(device[name].untilMs, nowMs) : 0),
    write(device, minutes, nowMs) {
      if (minutes === 0) {
        if (device[name]) device[name].revertAtMs = Math.min(device[name].revertAtMs, nowMs + REVERT_MS);
        return;
      }
      const revert = device[name]?.revert ?? {
        pauseMode: device.polledPause,
        ...(name === 'export' && { reserve: device.polledReserve }),
      };
      const untilMs = nowMs + minutes * 60_000;
      Object.assign(device, { pauseMode: 'Disabled', [name]: { revert, untilMs, revertAtMs: untilMs } });
      if (name === 'export') device.reserve = 4;
    },
  });

export default {
  settings: { pauseMode: 'PauseCharge', reserve: 10, charge: undefined, export: undefined },
  entities: {
    pauseMode: select(['Disabled', 'PauseCharge', 'PauseDischarge', 'PauseBoth'], {
      read: (device) =>
        Object.assign(device, { polledPause: device.pauseMode, polledReserve: device.reserve }).pauseMode,
    }),
    forceCharge: force('charge'),
    forceExport: force('export'),
  },
  pollSeconds: 30,
  tick(device, nowMs) {
    for (const name of ['charge', 'export'])
      if (nowMs >= device[name]?.revertAtMs) Object.assign(device, device[name].revert, { [name]: undefined });
  },
  powerKw(device, { netKw, level }) {
    const mayDischarge = !/Discharge|Both/.test(device.pauseMode) && level > device.reserve;
    const wantedKw = (device.charge && RATED_KW) || (device.export && -RATED_KW) || -netKw;
    return follow(-wantedKw, mayDischarge ? RATED_KW : 0, /PauseCharge|Both/.test(device.pauseMode) ? 0 : RATED_KW);
  },
} satisfies InverterMock;
