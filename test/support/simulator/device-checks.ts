import { isoSeconds, MINUTE_MS } from '../../../src/common/time';
import { SIMULATED_APPLIANCES } from '../../../src/demo/appliances';
import { DEFAULT_HEARTBEAT_ENTITY, holdMarkOf } from '../../../src/platform/home-assistant/entity-ids';
import { MODE_ENTITY } from '../../../src/simulation/devices/inverter';
import { NOT_IN_CONTROL, outagesOf, touches } from './recording';

const SLACK_W = 100;

/** The first time that a state lasted for longer than a machine in control needs to see it and answer. */
function firstLasting({ world, span }, machine, isBad: (timeMs: number) => boolean, unseenMs = 0): string | undefined {
  const { tickMs } = world.pace;
  const answerMs = 3 * tickMs + 2 * MINUTE_MS + unseenMs;
  const excused = outagesOf(machine, NOT_IN_CONTROL);
  let sinceMs: number | undefined;
  for (let timeMs = span.startMs + tickMs / 2; timeMs < span.endMs; timeMs += tickMs) {
    sinceMs =
      isBad(timeMs) && !touches(excused, { startMs: timeMs - tickMs, endMs: timeMs }) ? (sinceMs ?? timeMs) : undefined;
    if (sinceMs !== undefined && timeMs - sinceMs > answerMs) return isoSeconds(sinceMs);
  }
  return undefined;
}

export function* checkBatteryLimits(run) {
  const { machine, recording } = run.building;
  const { stateAt, numberAt, history } = recording;
  const { battery, importLimitKw = Number.POSITIVE_INFINITY } = run.world.scenario;
  const ratedW = { charge: 1000 * battery.chargeKw, discharge: 1000 * battery.dischargeKw };
  for (const { startMs } of [...history(MODE_ENTITY), ...history('number.battery_power_limit')]) {
    const [mode, watts] = [stateAt(MODE_ENTITY, startMs), numberAt('number.battery_power_limit', startMs)];
    if (watts > ratedW[mode]) yield `the battery was told to ${mode} at ${watts} W at ${isoSeconds(startMs)}`;
  }
  const batteryW = (timeMs) => numberAt('sensor.battery_power', timeMs);
  const siteW = (timeMs) => numberAt('sensor.site_power', timeMs);
  // Without the site's power, the coordinator knows the flow only from requests, which may be lost.
  const seesSite = run.world.siteMeter === 'power';
  // A command that cannot be saved first is not given, and is tried again after a rest.
  const unsaved = outagesOf(machine, ['full disk'], 0, 30 * MINUTE_MS);
  const mayUseReserve = (timeMs) =>
    touches(unsaved, { startMs: timeMs, endMs: timeMs }) || siteW(timeMs) - batteryW(timeMs) > 1000 * importLimitKw;
  const misdeeds = {
    'was drained below its reserve': (timeMs) =>
      batteryW(timeMs) < -SLACK_W &&
      numberAt('sensor.battery_level', timeMs) < run.world.reservePercent - 0.5 &&
      !mayUseReserve(timeMs),
    'charged beyond the import limit': (timeMs) =>
      batteryW(timeMs) > SLACK_W && siteW(timeMs) > 1000 * importLimitKw + SLACK_W,
    'charged from the grid without leave': (timeMs) =>
      seesSite && !battery.mayChargeFromGrid && batteryW(timeMs) > SLACK_W && siteW(timeMs) > SLACK_W,
    'exported without leave': (timeMs) =>
      seesSite && !battery.mayExport && batteryW(timeMs) < -SLACK_W && siteW(timeMs) < -SLACK_W,
  };
  const { power, level } = run.world.batterySensors;
  for (const [misdeed, isBad] of Object.entries(misdeeds)) {
    // Nothing can be done about what the battery's sensors have yet to show.
    const sensors = misdeed.includes('reserve') ? [power, level] : [power];
    const since = firstLasting(
      run,
      machine,
      isBad,
      Math.max(...sensors.map(({ periodMs, lagMs }) => periodMs + lagMs)),
    );
    if (since) yield `the battery ${misdeed} from ${since}`;
  }
}

function couldStopLoad({ recording }, timeMs: number): boolean {
  return ['water_heater', 'pool_pump', 'car_charger'].some(
    (name) => recording.numberAt(`sensor.${name}_power`, timeMs) > 0,
  );
}

/** A cap needs the coordinator and the network. After an outage of either it comes with the next slot's round. */
function* checkSiteLimit(run) {
  const { world, building, network } = run;
  const { importLimitKw } = world.scenario;
  if (importLimitKw === undefined) return;
  const slotMs = world.slotMinutes * MINUTE_MS;
  const troubles = network.troubles.map(({ startMs, endMs }) => ({ startMs, endMs: endMs + slotMs }));
  for (const home of run.homes) {
    // Without a site meter, what a home draws while it is away is known to nobody, and a problem says so.
    const needed = world.siteMeter === 'none' ? run.homes : [home];
    const unheard = [building, ...needed]
      .flatMap(({ machine }) => outagesOf(machine, NOT_IN_CONTROL, 0, slotMs))
      .concat(troubles);
    const isBad = (timeMs) =>
      building.recording.numberAt('sensor.site_power', timeMs) > 1000 * importLimitKw + SLACK_W &&
      couldStopLoad(home, timeMs) &&
      !touches(unheard, { startMs: timeMs, endMs: timeMs });
    const since = firstLasting(run, home.machine, isBad);
    if (since)
      yield `the site was over its limit from ${since}, with a load on in ${home.machine.name} that could have stopped`;
  }
}

export function* checkFuses(run) {
  for (const home of run.homes.filter(({ powerLimitKw }) => powerLimitKw)) {
    const { machine, recording, powerLimitKw, isLimitOnPhase } = home;
    const isBad = (timeMs) =>
      recording.numberAt('sensor.grid_power', timeMs) > 1000 * powerLimitKw + SLACK_W && couldStopLoad(home, timeMs);
    const since = firstLasting(run, machine, isBad);
    if (since)
      yield `${machine.name} was over its ${isLimitOnPhase ? 'phase limit' : 'fuse'} from ${since}, with a load on that could have stopped`;
  }
  yield* checkSiteLimit(run);
}

/** Whatever is off must be known to the watchdog at every moment, and after the last stop nothing may be off. */
export function* checkNothingStranded({ building, homes, stoppedAtMs }) {
  const mode = building.recording.stateAt(MODE_ENTITY, stoppedAtMs);
  if (mode !== 'normal') yield `the battery was left in the mode ${mode}`;
  for (const { machine, recording, appliances } of homes) {
    for (const entityId of appliances.map((preset) => `switch.${SIMULATED_APPLIANCES[preset].name}`)) {
      const mark = holdMarkOf(DEFAULT_HEARTBEAT_ENTITY, entityId);
      const unmarked = [...recording.history(entityId), ...recording.history(mark)].find(
        ({ startMs }) => recording.stateAt(entityId, startMs) === 'off' && recording.stateAt(mark, startMs) !== 'on',
      );
      if (unmarked) yield `${entityId} of ${machine.name} was off without a mark at ${isoSeconds(unmarked.startMs)}`;
      if (recording.stateAt(entityId, stoppedAtMs) !== 'on') yield `${entityId} of ${machine.name} was left off`;
    }
  }
}
