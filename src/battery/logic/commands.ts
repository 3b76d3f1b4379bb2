// From a mode to the exact settings and calls that one inverter needs.
import { InputError } from '../../common/explanation';
import { clamp, roundTo } from '../../common/numbers';
import { MINUTE_MS } from '../../common/time';
import type { ControlMap, ControlStep } from './control-map';
import { BATTERY_MODES, type BatteryMode } from './intent';
import type { Preset } from './preset';
import { PRESETS, type PresetId } from './presets';

export type StepValue = string | number | boolean;

export interface InverterCommand {
  mode: BatteryMode;
  powerKw: number;
  /** For inverters that follow a grid setpoint. */
  siteNetKw: number;
  reservePercent: number;
}

/** What `{power}` needs to reach a number entity's unit. */
export interface Rating {
  chargeKw: number;
  dischargeKw: number;
  batteryVolts: number;
}

export interface ActionCall {
  action: string;
  entityId?: string;
  data?: Record<string, unknown>;
}

/** A setting has a state to read back. Anything else is a call, which can only be repeated. */
export type Write = { isVolatile: boolean } & (
  | { kind: 'setting'; entityId: string; value: string | number }
  | { kind: 'call'; call: ActionCall; expiresAfterMs?: number }
);

const SETTING_DOMAINS = ['select', 'input_select', 'number', 'input_number', 'switch', 'input_boolean'];
const CALL_DOMAINS = ['script', 'button', 'input_button'];
const domainOf = (entityId: string): string => entityId.split('.')[0] ?? '';
const signedKw = ({ mode, powerKw }: InverterCommand): number => (mode === 'discharge' ? -powerKw : powerKw);

/** Those that end in "power" or "Power" take the unit of the number that they are written to. Charging is positive. */
const PLACEHOLDERS = new Map<StepValue | undefined, (command: InverterCommand) => StepValue>([
  ['{power}', ({ powerKw }) => powerKw],
  ['{signedPower}', signedKw],
  ['{gridPower}', (command) => command.siteNetKw + signedKw(command)],
  ['{powerW}', ({ powerKw }) => Math.round(powerKw * 1000)],
  ['{powerKw}', ({ powerKw }) => roundTo(powerKw, 3)],
  ['{reservePercent}', ({ reservePercent }) => reservePercent],
  ['{mode}', ({ mode }) => mode],
]);

function stepFault({ entity, action, value, data = {} }: ControlStep): string | undefined {
  const strange = [value, ...Object.values(data)].find(
    (each) => /^\{\w+\}$/.test(`${each}`) && !PLACEHOLDERS.has(each),
  );
  if (strange) return `${strange} is none of ${[...PLACEHOLDERS.keys()].join(', ')}`;
  if (!entity) return undefined;
  if (!/^[a-z0-9_]+\.[a-z0-9_]+$/.test(entity)) return `"${entity}" is not an entity id such as select.battery_mode`;
  if (action || CALL_DOMAINS.includes(domainOf(entity))) return undefined;
  if (!SETTING_DOMAINS.includes(domainOf(entity))) return `${entity} is no select, number, switch, button or script`;
  return value === undefined ? `${entity} needs a value` : undefined;
}

function fillRoles({ roles, modes, label }: Preset, given: Record<string, string>): ControlMap {
  const filled = new Map<unknown, string>(roles.map(({ key, fallback = '' }) => [`{${key}}`, given[key] || fallback]));
  const faults = roles.flatMap(({ key, label: roleLabel, isOptional, domains }) => {
    const text = filled.get(`{${key}}`);
    if (!text) return isOptional ? [] : [`roles.${key} ("${roleLabel}") must be filled in`];
    return domains && !domains.includes(domainOf(text))
      ? [`roles.${key} must be a ${domains[0]} entity (found "${text}")`]
      : [];
  });
  if (faults.length > 0) throw new InputError(`For the preset "${label}", ${faults.join('; ')}.`);
  const stepsOf = (mode: BatteryMode): ControlStep[] => {
    const steps: ControlStep[] = JSON.parse(JSON.stringify(modes[mode]), (_, value) => filled.get(value) ?? value);
    return steps.some(({ entity }) => entity === '') ? [] : steps;
  };
  return {
    normal: stepsOf('normal'),
    hold: stepsOf('hold'),
    charge: stepsOf('charge'),
    discharge: stepsOf('discharge'),
  };
}

const isSetting = ({ entity = '', action }: ControlStep): boolean =>
  !action && SETTING_DOMAINS.includes(domainOf(entity));

/** Throws an `InputError` that lists what is missing or wrong. */
export function controlMapOf(preset: PresetId, roles: Record<string, string>, custom?: ControlMap): ControlMap {
  if (preset === 'custom' && !custom) throw new InputError('modes must be filled in for the preset "custom".');
  const modes = preset === 'custom' && custom ? custom : fillRoles(PRESETS[preset], roles);
  const faults = BATTERY_MODES.flatMap((mode) => modes[mode].flatMap((step) => stepFault(step) ?? []));
  const steps = BATTERY_MODES.flatMap((mode) => modes[mode]);
  if (modes.normal.length === 0 && !steps.every(isSetting))
    faults.push('normal needs a step that undoes the scripts, buttons and actions of the other modes');
  if (faults.length > 0) throw new InputError(`In the battery's modes, ${[...new Set(faults)].join('; ')}.`);
  return modes;
}

/** What the watchdog must name: the script that restores normal, or else all that it takes to end the other modes. */
export function waysBackToNormal({ normal, hold, charge, discharge }: ControlMap): string[] {
  // A mode that differs from normal only by a limit outlasts normal's own steps, unless those are the owner's script.
  const isEndedByNormal = (mode: ControlStep[]): boolean =>
    normal.some(
      (end) =>
        domainOf(end.entity ?? '') === 'script' ||
        (isSetting(end) && mode.some(({ entity, value }) => entity === end.entity && value !== end.value)),
    );
  const settings = [hold, charge, discharge].flatMap((mode) => (isEndedByNormal(mode) ? [] : mode.filter(isSetting)));
  const steps = [...normal.filter(({ action }) => !action), ...settings];
  // A command that expires needs no watchdog, but one that does not needs its counterpart.
  const needsActions = [...hold, ...charge, ...discharge].some((step) => step.action && !step.expiresAfterMinutes);
  return [...new Set([...steps, ...(needsActions ? normal : [])].map(({ entity, action }) => entity ?? action ?? ''))];
}

/** Such an inverter's battery power moves with the load. */
export const followsGrid = ({ charge, discharge }: ControlMap): boolean =>
  [...charge, ...discharge].some(({ value }) => value === '{gridPower}');

function inUnit(kw: number, unit: unknown, command: InverterCommand, rating: Rating): number | undefined {
  const ratedKw = command.mode === 'discharge' ? rating.dischargeKw : rating.chargeKw;
  const perKw = new Map<unknown, number>([
    ['W', 1000],
    ['kW', 1],
    ['A', 1000 / rating.batteryVolts],
    ['%', 100 / ratedKw],
  ]).get(unit);
  return perKw === undefined ? undefined : kw * perKw;
}

/** Within the entity's range and on its step. It rounds towards zero, so that a limit is never passed. */
function fitNumber(value: number, { min, max, step }: Record<string, unknown>): number {
  const stepped = typeof step === 'number' && step > 0 ? Math.trunc(roundTo(value / step, 6)) * step : value;
  return roundTo(clamp(stepped, typeof min === 'number' ? min : stepped, typeof max === 'number' ? max : stepped), 6);
}

function settingValue(
  step: ControlStep,
  value: StepValue,
  attributes: Record<string, unknown>,
  toUnit: (kw: number) => number | undefined,
): string | number {
  const domain = domainOf(step.entity ?? '');
  if (domain === 'switch' || domain === 'input_boolean') return value === true || value === 'on' ? 'on' : 'off';
  if (domain.endsWith('select')) {
    const options = Array.isArray(attributes.options) ? attributes.options.map(String) : [String(value)];
    const option =
      options.find((each) => each === value) ??
      options.find((each) => each.toLowerCase() === String(value).toLowerCase());
    if (option === undefined)
      throw new InputError(`${step.entity} has no option "${value}". It has: ${options.join(', ')}.`);
    return option;
  }
  const number = /power\}$/i.test(String(step.value)) ? toUnit(Number(value)) : Number(value);
  if (number === undefined)
    throw new InputError(
      `${step.entity} has the unit "${attributes.unit_of_measurement ?? ''}", and a power needs W, kW, A or %.`,
    );
  if (Number.isNaN(number)) throw new InputError(`${step.entity} takes a number, not "${value}".`);
  return fitNumber(number, attributes);
}

/** Throws an `InputError` when an entity cannot take what the step asks. */
export function writeFor(
  step: ControlStep,
  command: InverterCommand,
  rating: Rating,
  attributes: Record<string, unknown>,
): Write {
  const { entity: entityId = '', action, isVolatile = false, expiresAfterMinutes } = step;
  const fill = (value: StepValue): StepValue => PLACEHOLDERS.get(value)?.(command) ?? value;
  if (isSetting(step)) {
    const toUnit = (kw: number): number | undefined => inUnit(kw, attributes.unit_of_measurement, command, rating);
    return {
      kind: 'setting',
      isVolatile,
      entityId,
      value: settingValue(step, fill(step.value ?? ''), attributes, toUnit),
    };
  }
  const data = Object.fromEntries(Object.entries(step.data ?? {}).map(([key, value]) => [key, fill(value)]));
  const variables = { mode: command.mode, power_w: fill('{powerW}'), power_kw: fill('{powerKw}'), ...data };
  const ownCall =
    domainOf(entityId) === 'script'
      ? { action: 'script.turn_on', data: { variables } }
      : { action: `${domainOf(entityId)}.press` };
  const call = { ...(action ? { action, data } : ownCall), ...(entityId && { entityId }) };
  return { kind: 'call', isVolatile, call, expiresAfterMs: expiresAfterMinutes && expiresAfterMinutes * MINUTE_MS };
}

export function callToSet(entityId: string, value: string | number): ActionCall {
  const domain = domainOf(entityId);
  if (domain.endsWith('select')) return { action: `${domain}.select_option`, entityId, data: { option: value } };
  if (domain.endsWith('number')) return { action: `${domain}.set_value`, entityId, data: { value: Number(value) } };
  return { action: `${domain}.turn_${value}`, entityId };
}

/** An inverter may store a number less finely than its entity's step suggests. */
export function isSameValue(shown: string | number, wanted: string | number, entityId: string): boolean {
  if (!domainOf(entityId).endsWith('number')) return shown === wanted;
  return Math.abs(Number(shown) - Number(wanted)) <= Math.abs(Number(wanted)) * 0.005;
}
