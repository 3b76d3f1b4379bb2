import { DAY_MS } from '../../time';
import type { Format, ProblemText, Wordings } from '../wording';

type Decision = {
  nowMs: number;
  timeZone: string;
  isWatchOnly?: boolean;
  startMs?: number;
  untilMs?: number;
  /** The temperature, and the one that the decision is about. */
  now?: number;
  to?: number;
  unit?: string;
};

function decision(sentence: string): (values: Decision, format: Format) => string {
  return ({ nowMs, timeZone, isWatchOnly, startMs, untilMs = startMs, now = 0, to = 0, unit }, format) => {
    const degrees = (value: number): string => `${format.number(value, Number.isInteger(value) ? 0 : 1)} ${unit}`;
    const until = untilMs === undefined ? '' : ` until ${format.time(untilMs, timeZone, untilMs - nowMs >= DAY_MS)}`;
    const text = sentence.replace('{now}', degrees(now)).replace('{to}', degrees(to)).replace('{start}', until);
    return `${isWatchOnly ? 'Watch-only: ' : ''}${text}.`;
  };
}

export const reasons = {
  'appliance/tank-learning': decision('Left to its thermostat while it learns the tank, which takes about two days'),
  'appliance/tank-waiting': decision('At {now}; waiting{start} for a lower price, and staying above {to}'),
  'appliance/tank-waiting-for-solar': decision('At {now}; waiting{start} for solar, and staying above {to}'),
  'appliance/tank-heating': decision('At {now}; heating to about {to}, the cheapest way to cover the coming draws'),
  'appliance/tank-cold': decision('At {now}; heating at once, since {to} is the lowest that you accept'),
  'appliance/storing-surplus': decision('At {now}; storing solar surplus, up to {to}'),
  'appliance/restoring-target': decision('Putting your own target back'),
  'appliance/temperature-doubted': decision('Left to its thermostat, since its temperature is not known for sure'),
  'appliance/room-learning': decision(
    'Left to its thermostat while it learns the building, which takes three days of use',
  ),
  'appliance/room-off': decision('Left alone, since it is not set to heat or to cool to one target'),
  'appliance/room-no-prices': decision('Left to its thermostat, since no prices are known'),
  'appliance/room-left-alone': decision('Left to its thermostat for now, as asked'),
  'appliance/room-steady': decision('At {now}; aiming for {to}{start}'),
  'appliance/coasting': decision('At {now}; coasting{start}, as far as {to}'),
  'appliance/preheating': decision('At {now}; warming up to {to}{start}, before dearer hours'),
  'appliance/precooling': decision('At {now}; cooling down to {to}{start}, before dearer hours'),
  'appliance/longest-block': decision('At {now}; free to run, so that it is never blocked for too long'),
  'appliance/model-missed': decision('Left to its thermostat, since the building has not behaved as expected'),
  'appliance/target-by-hand': decision('Changed by hand, which stands{start}'),
  'appliance/target-outside-band': decision('Left alone, since your own setting is outside the comfort band'),
  'role/outdoor': 'outdoor temperature',
  'role/temperature': 'temperature sensor',
  'role/thermostat': 'thermostat',
} satisfies Wordings<string>;

export const problems = {
  'appliance/temperature-doubted/silent': {
    status: 'no temperature',
    cause: 'Its temperature sensor gives no plausible reading, so its own thermostat has control.',
    cure: 'Check the sensor, or send "temperature" at least hourly.',
  },
  'appliance/temperature-doubted/frozen': {
    status: 'temperature frozen',
    cause: 'Its temperature has not changed for hours, so its own thermostat has control.',
    cure: 'Check the sensor and its battery.',
  },
  'appliance/temperature-doubted/jumped': {
    status: 'temperature jumped',
    cause: 'Its temperature changed faster than it can, so its own thermostat has control for now.',
    cure: 'Check the sensor. If you have moved or replaced it, send "resume".',
  },
  'appliance/thermostat-too-low': ({ top, unit }: { top: number; unit: string }, format: Format) => ({
    status: 'thermostat too low',
    cause: `Its thermostat stops at ${format.number(top, 0)} ${unit}, too near the lowest temperature, so it is not held.`,
    cure: 'Turn its thermostat up, or accept a lower temperature.',
  }),
  'appliance/no-target': {
    status: 'no target to raise',
    cause: 'A highest temperature is set, but there is no water heater entity with a target to raise.',
    cure: 'Choose one as its switch or its temperature sensor, or empty that setting.',
  },
  'appliance/model-missed': {
    status: 'model missed',
    cause: 'The building has not behaved as expected, so its own thermostat has control for now.',
    cure: 'It goes on learning. If this lasts, give it a power sensor and an outdoor temperature.',
  },
  'appliance/no-power-reading/room': {
    status: 'no power reading',
    cause: 'Nothing shows when it runs, so the building cannot be learned and its thermostat has control.',
    cure: 'Choose its power sensor.',
  },
  'appliance/no-sg-ready-option': ({ options }: { options: string[] }) => ({
    status: 'unknown options',
    cause: `The options that block and boost it are not among those of its select (${options.join(', ')}).`,
    cure: 'Enter them under "Block option" and "Boost option".',
  }),
  'appliance/target-ignored': {
    status: 'target not taken',
    cause: 'It has not shown the target that we sent over half an hour ago.',
    cure: 'Check the device and its connection, and that its target is the one that you want.',
  },
  'appliance/unusable-entity/temperature': (
    values: { role: string; entityId: string; state: string },
    format: Format,
  ) => ({
    status: 'unusable entity',
    cause: `The ${format.reason({ code: values.role, key: values.role })} ${values.entityId} reads "${values.state}".`,
    cure: 'Choose one that gives a temperature in °C or °F.',
  }),
} satisfies Wordings<ProblemText>;
