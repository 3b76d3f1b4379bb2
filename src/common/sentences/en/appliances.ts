import { DAY_MS } from '../../time';
import type { Format, ProblemText, Wordings } from '../wording';

type Decision = {
  nowMs: number;
  timeZone: string;
  isWatchOnly?: boolean;
  startMs?: number;
  deadlineMs?: number;
  saving?: number;
  isLate?: boolean;
  peakCost?: number;
  /** Of a car with a level sensor. */
  percent?: number;
  targetPercent?: number;
};

/** `{start}` in the opening stands for the planned start. The saving and the deadline follow it. */
export function decision(opening: string): (values: Decision, format: Format) => string {
  return (
    { nowMs, timeZone, isWatchOnly, startMs, deadlineMs, saving = 0, peakCost, isLate, percent, targetPercent },
    format,
  ) => {
    const time = (timeMs: number): string => format.time(timeMs, timeZone, timeMs - nowMs > DAY_MS);
    const parts = [opening.replace('{start}', startMs === undefined ? '' : ` until ${time(startMs)}`)];
    if (targetPercent !== undefined)
      parts.push(`${percent === undefined ? 'level unknown' : `at ${percent}%`}, aiming for ${targetPercent}%`);
    if (saving >= 0.005) parts.push(`saves about ${format.money(saving)}`);
    if (peakCost) parts.push(`adds about ${format.money(peakCost)} to the month's peak charge`);
    if (deadlineMs !== undefined) parts.push(`${isLate ? 'likely to miss' : 'ready by'} ${time(deadlineMs)}`);
    return `${isWatchOnly ? 'Watch-only: ' : ''}${parts.join('; ')}.`;
  };
}

function noHousehold({ isAmbiguous }: { isAmbiguous: boolean }): string {
  return isAmbiguous ? 'There are several households, and none is chosen.' : 'Its household node is not running.';
}

const REFUSALS = {
  power: 'Waiting for room under the power limit',
  peak: "Waiting, so as not to raise the month's peak",
  dimming: 'Waiting, since the grid operator has dimmed the home',
};

export const reasons = {
  'appliance/idle': decision('Idle; start it as usual'),
  'appliance/plug-off': decision('Its plug is off; switch that on to use it'),
  'appliance/unplugged': decision('Not plugged in'),
  'appliance/nothing-ran-idle': decision('It was released but never ran; start it again'),
  'appliance/waiting-for-solar': decision('Waiting{start} for solar'),
  'appliance/waiting-for-price': decision('Waiting{start} for a lower price'),
  'appliance/awaiting-prices': decision('Waiting for prices to come in'),
  'appliance/outside-hours': decision('Waiting{start} for its allowed hours'),
  'appliance/minimum-off': decision('Resting{start}, for its minimum time off'),
  'appliance/second-try': decision('It draws nothing for now, and is tried again later'),
  'appliance/power-limit': (values: Decision & { refusedBy?: keyof typeof REFUSALS }, format: Format) =>
    decision(REFUSALS[values.refusedBy ?? 'power'])(values, format),
  'appliance/starting': decision('Switching on'),
  'appliance/best-time': decision('Running, since waiting would not be cheaper'),
  'appliance/following-surplus': decision('Following the solar surplus'),
  'appliance/deadline': decision('Running to meet its deadline'),
  'appliance/late': decision('Running at once, since its deadline cannot be met'),
  'appliance/making-up': decision('Making up what it missed by its deadline'),
  'appliance/no-prices': decision('Running, since no prices are known'),
  'appliance/run-now': decision('Running now, as asked'),
  'appliance/below-floor': decision('Running, since its sensor is below the floor'),
  'appliance/longest-hold': decision('Running, so that it is never off for longer than its longest hold'),
  'appliance/full-heat-up': decision('Heating until its thermostat is satisfied, against Legionella'),
  'appliance/minimum-on': decision('Running out its minimum time on'),
  'appliance/cycle': decision('Running its programme, which will not be interrupted'),
  'appliance/already-running': decision('It may have been in mid-cycle when first seen, so it is left to finish'),
  'appliance/left-to-finish': decision('This may be the rest of a cycle that was broken off, so it is left to finish'),
  'appliance/not-held': decision('Its plug could not be switched off in time, so it is left to finish'),
  'appliance/nothing-ran': decision('It was released, but draws no power'),
  'appliance/finished': decision('Its programme has finished'),
  'appliance/done': decision('It has had what it needs'),
  'appliance/satisfied': decision('It has stopped drawing by itself, so it has had enough'),
  'appliance/by-hand': decision('Started by hand, and left alone for this run'),
  'appliance/switched-off': decision('Switched off by hand, and stays off until you switch it on'),
  'appliance/run-ended': decision('Switched off by hand, and stays off until its next run'),
  'appliance/skipped': decision('Skipped for today'),
  'appliance/paused': decision('Automation is paused, so it is not held'),
  'appliance/fail-safe': decision('Not held, because of a problem'),
  'appliance/floor-unseen': decision('Not held, since its floor sensor gives no reading'),
  'appliance/unavailable': decision('Its switch cannot be reached'),
  'appliance/stopped': 'Released, since the automation has stopped.',
  'appliance/no-household': noHousehold,
  'role/switch': 'switch',
  'role/start-action': 'start action',
  'role/stop-action': 'stop action',
  'role/setpoint': 'setpoint',
  'role/loaded': 'loaded sensor',
  'role/plugged-in': 'plugged-in sensor',
  'role/floor': 'floor sensor',
  'role/deadline': 'deadline helper',
  'role/appliance-power': 'power sensor',
} satisfies Wordings<string>;

type Entity = { role: string; entityId: string };

function unusable({ role, entityId }: Entity, format: Format, fault: string, cure: string): ProblemText {
  const name = format.reason({ code: role, key: role });
  return { status: 'unusable entity', cause: `The ${name} ${entityId} ${fault}.`, cure };
}

function unreadable(expected: string): (values: Entity & { state: string }, format: Format) => ProblemText {
  return (values, format) => unusable(values, format, `reads "${values.state}"`, `Choose one that gives ${expected}.`);
}

export const problems = {
  'appliance/deadline-missed': {
    status: 'will be late',
    cause: 'Its deadline cannot be met, so it runs as soon as it may.',
    cure: 'If this repeats, set a later deadline or a smaller need, or widen its allowed hours.',
  },
  'appliance/nothing-ran': {
    status: 'nothing ran',
    cause: 'It was released, but draws no power.',
    cure: 'Start it again by hand. If it forgets its programme without power, use a start action instead of the plug.',
  },
  'appliance/nothing-ran/stalled': {
    status: 'nothing ran',
    cause: 'It is switched on, but draws no power.',
    cure: 'Check the appliance, its fuse and its power sensor.',
  },
  'appliance/switch-not-obeying': {
    status: 'switch not obeying',
    cause: 'Its switch has not confirmed our command.',
    cure: 'Check the plug and its connection.',
  },
  'appliance/left-off': {
    status: 'left off by hand',
    cause: 'It was switched off by hand more than a day ago, and we never switch on what a person switched off.',
    cure: 'Switch it on, or send "resume".',
  },
  'appliance/floor-unseen': {
    status: 'no floor reading',
    cause: 'Its floor sensor gives no reading, so it is not held.',
    cure: 'Check the sensor, or send "floor" at least hourly.',
  },
  'appliance/over-power-limit': {
    status: 'over power limit',
    cause: "It needs more power than the household's limit allows.",
    cure: "Correct the appliance's power or phase, or the household's limit.",
  },
  'appliance/no-power-reading': {
    status: 'no power reading',
    cause: 'The start of a programme is seen by its power, and there is no reading.',
    cure: 'Choose the plug\'s power sensor, or send "power" messages.',
  },
  'appliance/command-refused': (values: { action: string; entityId?: string; message: string }) => ({
    status: 'command refused',
    cause: `Home Assistant refused ${values.action} for ${values.entityId}: ${values.message}`,
    cure: 'Try that action in its developer tools, and check the device.',
  }),
  'appliance/no-household': (values: { isAmbiguous: boolean; heldEntityId?: string }) => ({
    status: 'no household',
    cause: noHousehold(values),
    cure:
      (values.isAmbiguous ? 'Choose one in the node.' : 'Add a household node, or mend the one that is chosen.') +
      (values.heldEntityId ? ` Until then, check that ${values.heldEntityId} is on.` : ''),
  }),
  'appliance/slow-power-sensor': {
    status: 'power sensor slow',
    cause: 'Its power sensor takes minutes to report, so a start is seen too late to hold it, and it runs at once.',
    cure: 'Make the plug report within seconds, or use a start action.',
  },
  'appliance/opens-under-load': {
    status: 'opens under load',
    cause: 'It heats from its first seconds, so its plug is switched off under full load, which wears the contacts.',
    cure: 'Use a plug or contactor that is rated to switch that load, or a start action.',
  },
  'appliance/unusable-entity/status': (values: Entity & { state: string }, format: Format) =>
    unusable(
      values,
      format,
      `reads "${values.state}"`,
      'Choose one that gives on or off, or enter its words for no car under "Unplugged when".',
    ),
  'appliance/unusable-entity/no-off-option': (values: Entity & { options: string[] }, format: Format) =>
    unusable(
      values,
      format,
      `has no option that plainly means off (${values.options.join(', ')})`,
      'Enter the one that holds it under "Off option", or choose the charger in the node.',
    ),
  'appliance/unusable-entity/no-on-option': (values: Entity & { options: string[] }, format: Format) =>
    unusable(
      values,
      format,
      `is off, and its usual mode is not known (${values.options.join(', ')})`,
      'Switch it to that mode once, or enter it under "On option".',
    ),
  'appliance/unusable-entity/option': (values: Entity & { option: string; options: string[] }, format: Format) =>
    unusable(
      values,
      format,
      `cannot be set to "${values.option}"`,
      `Use one of its options: ${values.options.join(', ')}.`,
    ),
  'appliance/unusable-entity/flag': unreadable('on or off'),
  'appliance/unusable-entity/number': unreadable('a number'),
  'appliance/unusable-entity/deadline': (values: Entity & { state: string; hours: number }, format: Format) =>
    unreadable(`a time such as 07:00, a date with a time, or up to ${values.hours} hours as a number`)(values, format),
  'appliance/unusable-entity/unit': (values: Entity & { unit: string; setUnit: string }, format: Format) =>
    unusable(
      values,
      format,
      `has the unit "${values.unit}", while the node is set to ${values.setUnit}`,
      'Choose a number in A, W or kW, and the matching unit.',
    ),
  'appliance/unusable-entity/range': (
    values: Entity & { min: number; max: number; setMin: number; setMax: number },
    format: Format,
  ) =>
    unusable(
      values,
      format,
      `takes ${values.min} to ${values.max}, while the node is set to ${values.setMin} to ${values.setMax}`,
      "Set the node's minimum and maximum within that range.",
    ),
} satisfies Wordings<ProblemText>;
