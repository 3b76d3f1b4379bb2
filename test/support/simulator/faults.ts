// Each fault begins when it is called, and returns what ends it, if that is not its own affair.
import { between, type Random } from '../../../src/common/random';
import { DAY_MS, HOUR_MS, MINUTE_MS, SECOND_MS, type Slot } from '../../../src/common/time';
import type { Machine } from './machine';
import { pick } from './world';

const LONGEST_FAULT_MS = 8 * HOUR_MS;
/** Two machines then differ by the two minutes that the protocol allows. */
export const TOLERATED_SKEW_MS = MINUTE_MS;
const LONGEST_SLOT_MS = HOUR_MS;

/** Seconds are as likely as minutes and as hours. */
const spreadBetween = (random: Random, shortest: number, longest: number): number =>
  Math.round(Math.exp(between(random, Math.log(shortest), Math.log(longest))));

/** A second fault of the same kind on one machine would end the first one early. */
const isSuffering = (machine: Machine, cause): boolean =>
  machine.outages.some((outage) => outage.cause === cause && outage.endMs === Number.POSITIVE_INFINITY);

function outage(machine: Machine, cause, set: (isOn: boolean) => void) {
  if (isSuffering(machine, cause)) return undefined;
  const end = machine.noteOutage(cause);
  set(true);
  return () => {
    set(false);
    end();
  };
}

const FAULTS = {
  storm: ({ random, network }) =>
    network.startStorm({
      lossShare: pick(random, [0, 0.1, 0.5]),
      repeatShare: pick(random, [0, 0.3, 1]),
      delayShare: pick(random, [0.2, 0.8]),
      longestDelayMs: spreadBetween(random, SECOND_MS, LONGEST_SLOT_MS),
    }),
  partition: ({ random, network, machine }) =>
    network.cut({ kind: pick(random, ['noticed', 'deaf', 'mute'] as const), machineNames: [machine.name] }),
  'broker down': ({ network, machines }) =>
    network.cut({ kind: 'noticed', machineNames: machines.map(({ name }) => name) }),
  crash: ({ machine, lengthMs }) => machine.crash(lengthMs),
  'torn write': ({ random, machine, lengthMs }) =>
    machine.crashInWrite({
      operationCount: Math.floor(6 * random()),
      tornShare: pick(random, [0, random(), random(), 1]),
      latestMs: LONGEST_SLOT_MS,
      restartAfterMs: lengthMs,
    }),
  restart: ({ machine, lengthMs }) => void (isSuffering(machine, 'down') || machine.stop(lengthMs)),
  'full disk': ({ random, machine }) =>
    outage(machine, 'full disk', (isOn) =>
      machine.disk().setFreeSpace(isOn ? pick(random, [0, 300, 3000]) : Number.POSITIVE_INFINITY),
    ),
  'Home Assistant away': ({ machine }) =>
    outage(machine, 'no Home Assistant', (isOn) => machine.house.setOnline(!isOn)),
  'clock skew': ({ random, machine }) => {
    if (isSuffering(machine, 'wrong clock')) return;
    machine.setClock(Math.round(between(random, -TOLERATED_SKEW_MS, TOLERATED_SKEW_MS)));
  },
  'wrong clock': ({ random, machine, machines }) => {
    const sign = pick(random, [-1, 1]);
    // A ledger that was written in the far future needs a person, who is told so: see the money tests.
    const farthestMs = sign > 0 && machine === machines[0] ? 2 * HOUR_MS : 3 * DAY_MS;
    return outage(machine, 'wrong clock', (isOn) => {
      machine.setClock(isOn ? sign * spreadBetween(random, 2 * MINUTE_MS, farthestMs) : 0);
    });
  },
};

export const FAULT_KINDS = Object.keys(FAULTS);

/** Sets the timers for faults that overlap freely. All have begun within the span, and end within an hour of it. */
export function scheduleFaults({ random, clock, network, machines, onFault }, span: Slot, slotMs: number): void {
  const perDay = pick(random, [4, 10, 24]);
  const kinds = FAULT_KINDS.filter(() => random() < 0.7);
  for (let count = 0; kinds.length > 0 && count < (perDay * (span.endMs - span.startMs)) / DAY_MS; count++) {
    const kind = pick(random, kinds);
    const machine = random() < 0.25 ? machines[0] : pick(random, machines);
    const anyMs = Math.round(between(random, span.startMs, span.endMs - slotMs));
    // Most of the protocol happens in the first moments of a slot.
    const atEdgeMs = Math.ceil(anyMs / slotMs) * slotMs + spreadBetween(random, 1, 2 * MINUTE_MS);
    const startMs = random() < 0.3 ? Math.min(atEdgeMs, span.endMs) : anyMs;
    const shortestMs = pick(random, [5 * SECOND_MS, 10 * MINUTE_MS]);
    const lengthMs = Math.min(span.endMs - startMs, spreadBetween(random, shortestMs, LONGEST_FAULT_MS));
    clock.after(startMs - clock.nowMs(), () => {
      const end = FAULTS[kind]({ random, network, machines, machine, lengthMs });
      onFault(kind, machine, lengthMs);
      if (end) clock.after(lengthMs, end);
    });
  }
  clock.after(span.endMs + 1 - clock.nowMs(), () => {
    for (const machine of machines) machine.setClock(0);
  });
}
