// The deadlines of the example flow, judged by the power that the appliances drew.
import { DateTime } from 'luxon';
import { sum } from '../../../src/common/numbers';
import { HOUR_MS, isoSeconds, overlapMs, type Slot } from '../../../src/common/time';
import { TOLERATED_SKEW_MS } from './faults';
import { NOT_IN_CONTROL, outagesOf, touches } from './recording';

const STANDBY_W = 10;
const isWorking = (watts: number): number => (watts > STANDBY_W ? 1 : 0);

function nextLocalHour(hour: number, afterMs: number, zone: string): number {
  const today = DateTime.fromMillis(afterMs, { zone }).set({ hour, minute: 0, second: 0, millisecond: 0 });
  return (today.toMillis() > afterMs ? today : today.plus({ days: 1 })).toMillis();
}

function daysUntil(hour: number, span: Slot, zone: string): Slot[] {
  const days: Slot[] = [];
  for (let startMs = span.startMs; startMs < span.endMs; startMs = days.at(-1).endMs)
    days.push({ startMs, endMs: nextLocalHour(hour, startMs, zone) });
  return days;
}

/** Each gives the times from a request to its deadline, and the share of the need that was met in them. */
const REQUESTS = {
  'pool-pump': ({ hoursTimes }, span, zone) =>
    daysUntil(0, span, zone).map((day) => ({ ...day, met: hoursTimes('sensor.pool_pump_power', day, isWorking) / 6 })),

  'water-heater': ({ hoursTimes, history }, span, zone) =>
    daysUntil(18, span, zone).map((day) => {
      const powered = history('switch.water_heater').filter((each) => each.state === 'on' && overlapMs(each, day) > 0);
      const wasHot = history('sensor.water_heater_power').some(
        (each) =>
          each.state === '0' &&
          powered.some(
            (on) =>
              overlapMs(day, { startMs: Math.max(on.startMs, each.startMs), endMs: Math.min(on.endMs, each.endMs) }) >
              0,
          ),
      );
      return { ...day, met: wasHot ? 1 : hoursTimes('sensor.water_heater_power', day, isWorking) / 3 };
    }),

  car: ({ hoursTimes, history }, _span, zone) =>
    history('binary_sensor.car_charger_plugged_in')
      .filter(({ state }) => state === 'on')
      .map(({ startMs }) => ({ startMs, endMs: nextLocalHour(7, startMs, zone) }))
      .map((night) => ({ ...night, met: hoursTimes('sensor.car_charger_power', night, (watts) => watts) / 10_000 })),

  dishwasher: ({ hoursTimes, history }) =>
    history('sensor.dishwasher_power')
      .filter(({ state }, index, all) => isWorking(Number(state)) && all[index - 1]?.state === '1')
      .map(({ startMs }) => ({ startMs, endMs: startMs + 10 * HOUR_MS }))
      .map((wait) => ({ ...wait, met: hoursTimes('sensor.dishwasher_power', wait, isWorking) / 2 })),
};

/** A pump that is switched to the second may lack one. */
const ENOUGH = 0.999;
const NEED_HOURS = { 'pool-pump': 6, 'water-heater': 3, car: 1, dishwasher: 2 };

/** A clock that is a little off moves the deadline, and setting it stretches or shortens a run by as much. */
function skewMsIn({ clockSteps }, request: Slot): number {
  const earlier = clockSteps.filter(({ startMs }) => startMs < request.endMs);
  const within = earlier.filter((step) => touches([request], step));
  return (
    (earlier.length > 0 ? TOLERATED_SKEW_MS : 0) +
    sum(within.map(({ sizeMs }) => Math.min(sizeMs, 2 * TOLERATED_SKEW_MS)))
  );
}

/**
 * A miss is excused only if, between the request and its deadline, the home's own machine was down, had lost Home
 * Assistant or had a wrong clock. Nothing that befalls the network, the coordinator or a disk is an excuse.
 */
export function* checkDeadlines({ homes, span, world, count }) {
  for (const { machine, recording, appliances, lies } of homes) {
    // The room that it is given follows from its own lies.
    if (lies) continue;
    const outages = outagesOf(machine, NOT_IN_CONTROL);
    for (const preset of appliances) {
      for (const request of REQUESTS[preset](recording, span, world.scenario.timeZone)) {
        if (request.endMs > span.endMs) continue;
        const isDisturbed = touches(outages, request);
        count('deadlines');
        if (isDisturbed) count('deadlines with an outage at home');
        if (request.met >= ENOUGH - skewMsIn(machine, request) / HOUR_MS / NEED_HOURS[preset]) continue;
        if (isDisturbed) count('deadlines missed and excused');
        else
          yield `the ${preset} of ${machine.name} had ${Math.floor(100 * request.met)}% of its need at ${isoSeconds(request.endMs)}`;
      }
    }
  }
}
