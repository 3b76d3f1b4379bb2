// From a step of a mode to the exact setting or call that one inverter needs.
import { InputError } from '../../common/explanation';
import { clamp, roundTo } from '../../common/numbers';
import { MINUTE_MS } from '../../common/time';
import type { ControlStep } from './control-map';
import {
  type ActionCall,
  type Attributes,
  domainOf,
  fitNumber,
  isNumberEntity,
  isSelectEntity,
  optionFor,
} from './entity-values';
import type { BatteryMode } from './intent';

export type StepValue = string | number | boolean;

/** What some inverters need besides the mode and the power. */
export interface SiteLevels {
  /** For inverters that follow a grid setpoint. */
  siteNetKw: number;
  reservePercent: number;
  /** What the battery can still give above its reserve. */
  spareKwh: number;
}

export interface InverterCommand extends SiteLevels {
  mode: BatteryMode;
  powerKw: number;
}

/** The entity that a step writes to, with what it takes to turn kW into its unit. */
export interface StepTarget {
  attributes: Attributes;
  volts: number;
  /** What 100 % stands for. */
  fullKw: number;
  /** No number above this is written. */
  ceiling?: number;
}

/** A setting has a state to read back. Anything else is a call, which can only be repeated. */
export type Write = { isVolatile: boolean; isAwaited?: boolean; renewAfterMs?: number } & (
  | { kind: 'setting'; entityId: string; value: string | number }
  | { kind: 'call'; call: ActionCall; shows?: number }
);
export type SettingWrite = Extract<Write, { kind: 'setting' }>;
export type CallWrite = Extract<Write, { kind: 'call' }>;

export const isSettingWrite = (write: Write): write is SettingWrite => write.kind === 'setting';
export const isCallWrite = (write: Write): write is CallWrite => write.kind === 'call';
export const targetOf = (write: Write): string =>
  isSettingWrite(write) ? write.entityId : (write.call.entityId ?? write.call.action);

export const NORMAL: InverterCommand = { mode: 'normal', powerKw: 0, siteNetKw: 0, reservePercent: 0, spareKwh: 0 };

const SETTING_DOMAINS = ['select', 'input_select', 'number', 'input_number', 'switch', 'input_boolean'];
export const CALL_DOMAINS = ['script', 'button', 'input_button'];
/** A repeat may be a stored write, so it comes as late as is safe. */
const RENEWAL_MARGIN_MINUTES = 10;
/** A command that was cut short is repeated before its end too. Just after it, GivTCP would save the forced state as the owner's. */
const CUT_MARGIN_MINUTES = 3;

export const isSetting = ({ entity = '', action }: ControlStep): boolean =>
  !action && SETTING_DOMAINS.includes(domainOf(entity));

const signedKw = ({ mode, powerKw }: InverterCommand): number => (mode === 'discharge' ? -powerKw : powerKw);

/** A forced discharge must end at the reserve even if nobody is left to stop it. */
function minutesFor({ mode, powerKw, spareKwh }: InverterCommand, { expiresAfterMinutes = 60 }: ControlStep): number {
  const toReserve = mode === 'discharge' && powerKw > 0 ? (60 * spareKwh) / powerKw : expiresAfterMinutes;
  return Math.floor(clamp(toReserve, 1, expiresAfterMinutes));
}

/** Those that end in "power" or "Power" take the unit of the number that they are written to. Charging is positive. */
const PLACEHOLDERS = new Map<unknown, (command: InverterCommand, step: ControlStep) => StepValue>([
  ['{power}', ({ powerKw }) => powerKw],
  ['{negativePower}', ({ powerKw }) => -powerKw],
  ['{signedPower}', signedKw],
  ['{gridPower}', (command) => command.siteNetKw + signedKw(command)],
  ['{powerW}', ({ powerKw }) => Math.round(powerKw * 1000)],
  ['{powerKw}', ({ powerKw }) => roundTo(powerKw, 3)],
  ['{reservePercent}', ({ reservePercent }) => reservePercent],
  ['{minutes}', minutesFor],
  ['{mode}', ({ mode }) => mode],
]);
export const PLACEHOLDER_NAMES = [...PLACEHOLDERS.keys()].map(String);

function numberFor({ entity, value: asked }: ControlStep, value: StepValue, target: StepTarget): number {
  const { attributes, volts, fullKw, ceiling = Number.POSITIVE_INFINITY } = target;
  const unit = String(attributes.unit_of_measurement ?? '');
  const perKw = new Map(Object.entries({ W: 1000, kW: 1, A: 1000 / volts, '%': 100 / fullKw })).get(unit);
  const factor = /power\}$/i.test(String(asked)) ? perKw : 1;
  if (factor === undefined) throw new InputError(`${entity} has the unit "${unit}", and a power needs W, kW, A or %.`);
  if (Number.isNaN(Number(value))) throw new InputError(`${entity} takes a number, not "${value}".`);
  return Math.min(fitNumber(Number(value) * factor, attributes), ceiling) + 0;
}

function settingValue(step: ControlStep, value: StepValue, target: StepTarget): string | number {
  const { entity = '', aliases = [] } = step;
  if (isSelectEntity(entity)) return optionFor(entity, [String(value), ...aliases], target.attributes);
  if (isNumberEntity(entity)) return numberFor(step, value, target);
  return value === true || value === 'on' ? 'on' : 'off';
}

function renewAfterMs(step: ControlStep, command: InverterCommand): number | undefined {
  const { expiresAfterMinutes: minutes, value, data = {} } = step;
  if (!minutes) return undefined;
  const ownMinutes = [value, ...Object.values(data)].includes('{minutes}') ? minutesFor(command, step) : minutes;
  const before = (end: number, margin: number): number => Math.max(end / 2, end - margin);
  return Math.min(before(ownMinutes, CUT_MARGIN_MINUTES), before(minutes, RENEWAL_MARGIN_MINUTES)) * MINUTE_MS;
}

/** For a step that is no setting. */
export function callFor(step: ControlStep, command: InverterCommand): CallWrite {
  const { entity: entityId = '', action, isVolatile = false, isAwaited, shows } = step;
  const fill = (value: StepValue): StepValue => PLACEHOLDERS.get(value)?.(command, step) ?? value;
  const data = Object.fromEntries(Object.entries(step.data ?? {}).map(([key, value]) => [key, fill(value)]));
  const variables = { mode: command.mode, power_w: fill('{powerW}'), power_kw: fill('{powerKw}'), ...data };
  const ownCall =
    domainOf(entityId) === 'script'
      ? { action: 'script.turn_on', data: { variables } }
      : { action: `${domainOf(entityId)}.press` };
  // A helper that stands in for a select or number has the same actions, in its own domain.
  const isHelper = domainOf(entityId) === `input_${domainOf(action ?? '')}`;
  const call = {
    ...(action ? { action: isHelper ? `input_${action}` : action, data } : ownCall),
    ...(entityId && { entityId }),
  };
  return { kind: 'call', isVolatile, isAwaited, call, shows, renewAfterMs: renewAfterMs(step, command) };
}

/** Throws an `InputError` when the entity cannot take what the step asks. */
export function settingFor(step: ControlStep, command: InverterCommand, target: StepTarget): SettingWrite {
  const { entity: entityId = '', isVolatile = false, isAwaited } = step;
  const value = settingValue(step, PLACEHOLDERS.get(step.value)?.(command, step) ?? step.value ?? '', target);
  return { kind: 'setting', isVolatile, isAwaited, entityId, value, renewAfterMs: renewAfterMs(step, command) };
}
