// Which writes take the inverter from where it is to a command. Looks at Home Assistant, and changes nothing.
import { failure, InputError } from '../common/explanation';
import { measureOf, numberFrom } from '../metering/logic/units';
import { attributesOf, CommandRefusal, type InverterLink, shownValue } from './inverter-link';
import {
  type CallWrite,
  callFor,
  type InverterCommand,
  isSetting,
  isSettingWrite,
  NORMAL,
  type StepTarget,
  settingFor,
  targetOf,
  type Write,
} from './logic/commands';
import { restoringWrites } from './owner-settings';
import { DEFAULT_BATTERY_VOLTS } from './settings';
import type { OwnerSetting } from './stored';

/** A high-voltage battery has at least four times the voltage of a low-voltage one, and that much less current. */
const LEAST_CURRENT_SHARE = 1 / 3;

function targetFor(link: InverterLink, entityId: string, { mode }: InverterCommand, saved: OwnerSetting[]): StepTarget {
  const { isCeiling, scaledBy } = link.quirks.get(entityId) ?? {};
  const { batteryVolts, chargeKw, dischargeKw } = link.rating;
  const attributes = attributesOf(link, entityId);
  const ceiling = isCeiling ? numberFrom(saved.find((each) => each.entityId === entityId)?.value) : undefined;
  const target = { attributes, ceiling, volts: batteryVolts, fullKw: mode === 'discharge' ? dischargeKw : chargeKw };
  if (scaledBy) {
    const scale = numberFrom(shownValue(link, scaledBy)) ?? 0;
    if (scale <= 0)
      throw new CommandRefusal(failure('battery/cannot-command/no-scale', { entityId, sensorId: scaledBy }));
    const kwPerUnit = measureOf(attributesOf(link, scaledBy).unit_of_measurement)?.factor;
    return kwPerUnit ? { ...target, fullKw: scale * kwPerUnit } : { ...target, volts: scale };
  }
  const isVoltageGuessed = attributes.unit_of_measurement === 'A' && batteryVolts === DEFAULT_BATTERY_VOLTS;
  if (isVoltageGuessed && ceiling && (ceiling * batteryVolts) / 1000 < LEAST_CURRENT_SHARE * target.fullKw) {
    const values = { entityId, amps: ceiling, volts: batteryVolts, powerKw: target.fullKw };
    throw new CommandRefusal(failure('battery/cannot-command/voltage', values));
  }
  return target;
}

export function checkEntitiesExist({ homeAssistant, modes }: InverterLink, { mode }: InverterCommand): void {
  const missing = [...modes[mode], ...modes.normal].find(({ entity }) => entity && !homeAssistant.state(entity));
  if (missing) throw new InputError(`Home Assistant has no entity ${missing.entity}.`);
}

/** The steps of `normal` that end what a mode's calls began. */
export const cancelWrites = ({ modes }: InverterLink): CallWrite[] =>
  modes.normal.filter((step) => !isSetting(step)).map((step) => callFor(step, NORMAL));

/** The way back must work even when one of its entities is gone, so nothing is checked here. */
export function writesToNormal(link: InverterLink, saved: OwnerSetting[]): Write[] {
  const cancels = cancelWrites(link);
  const firstCount = cancels.findLastIndex(({ isAwaited }) => isAwaited) + 1;
  return [...cancels.slice(0, firstCount), ...restoringWrites(link, saved), ...cancels.slice(firstCount)];
}

/**
 * Also undoes what the mode before did and this one does not. `running` names the targets of expiring calls that may
 * still be in force. Throws an `InputError` for an entity that cannot take its value.
 */
export function writesToMode(
  link: InverterLink,
  command: InverterCommand,
  saved: OwnerSetting[],
  running: Iterable<string>,
): Write[] {
  const own = link.modes[command.mode].map((step) =>
    isSetting(step)
      ? settingFor(step, command, targetFor(link, step.entity ?? '', command, saved))
      : callFor(step, command),
  );
  const targets = new Set(own.map(targetOf));
  const isLeftOver = (write: Write): boolean => !targets.has(targetOf(write));
  const cancels = [...running].every((target) => targets.has(target)) ? [] : cancelWrites(link).filter(isLeftOver);
  const undoing = restoringWrites(link, saved)
    .filter((write) => isLeftOver(write) && !link.quirks.get(write.entityId)?.isSideEffect)
    .map((write) => ({ ...write, isAwaited: false }));
  const early = undoing.filter(({ entityId }) => link.quirks.get(entityId)?.isUndoneFirst);
  // Lifting the old mode's limits first would let it run at full power for a moment.
  return [...cancels, ...early, ...own, ...undoing.filter((write) => !early.includes(write))];
}

/** What expires, once more. A call is worked out afresh, since it may be cut short by what the battery has left. */
export function renewalWrites({ modes }: InverterLink, command: InverterCommand, writes: Write[]): Write[] {
  const calls = modes[command.mode].filter((step) => !isSetting(step)).map((step) => callFor(step, command));
  return [...writes.filter(isSettingWrite), ...calls].filter(({ renewAfterMs }) => renewAfterMs);
}
