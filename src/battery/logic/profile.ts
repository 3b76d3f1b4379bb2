// A preset with the owner's entities filled in, or the owner's own steps: checked, and ready to be written.
import { InputError } from '../../common/explanation';
import { CALL_DOMAINS, isSetting, PLACEHOLDER_NAMES } from './commands';
import type { ControlMap, ControlStep } from './control-map';
import { domainOf, isSameWord } from './entity-values';
import { BATTERY_MODES, type BatteryMode } from './intent';
import type { Preset, Quirks } from './preset';
import { PRESETS, type PresetId } from './presets';

export interface InverterProfile {
  modes: ControlMap;
  /** By entity id. `scaledBy` is an entity id here, and empty when the owner picked none. */
  quirks: ReadonlyMap<string, Quirks>;
  isPowerApproximate: boolean;
}

const valuesIn = ({ value, data = {} }: ControlStep): string[] => [value, ...Object.values(data)].map(String);

function stepFault(step: ControlStep): string | undefined {
  const { entity, action, value } = step;
  const strange = valuesIn(step).find((each) => /^\{\w+\}$/.test(each) && !PLACEHOLDER_NAMES.includes(each));
  if (strange) return `${strange} is none of ${PLACEHOLDER_NAMES.join(', ')}`;
  if (!entity) return undefined;
  if (!/^[a-z0-9_]+\.[a-z0-9_]+$/.test(entity)) return `"${entity}" is not an entity id such as select.battery_mode`;
  if (action || CALL_DOMAINS.includes(domainOf(entity))) return undefined;
  if (!isSetting(step)) return `${entity} is no select, number, switch, button or script`;
  return value === undefined ? `${entity} needs a value` : undefined;
}

function checkRoles({ roles, label }: Preset, given: Record<string, string>): void {
  const faults = roles.flatMap(({ key, label: roleLabel, optional, domains, fallback }) => {
    const text = given[key] || fallback;
    if (!text) return optional ? [] : [`roles.${key} ("${roleLabel}") must be filled in`];
    return domains && !domains.includes(domainOf(text))
      ? [`roles.${key} must be a ${domains[0]} entity (found "${text}")`]
      : [];
  });
  if (faults.length > 0) throw new InputError(`For the preset "${label}", ${faults.join('; ')}.`);
}

function fillRoles({ roles, modes }: Preset, given: Record<string, string>): ControlMap {
  const byPlaceholder = new Map<unknown, (typeof roles)[number]>(roles.map((role) => [`{${role.key}}`, role]));
  const fill = (_: string, value: unknown): unknown => {
    const role = byPlaceholder.get(value);
    if (!role) return value;
    return given[role.key] || role.fallback || (role.optional === 'drops-step' ? undefined : '');
  };
  const stepsOf = (mode: BatteryMode): ControlStep[] => {
    const steps: ControlStep[] = JSON.parse(JSON.stringify(modes[mode]), fill);
    return steps.some(({ entity }) => entity === '') ? [] : steps.filter(({ entity, action }) => entity || action);
  };
  return {
    normal: stepsOf('normal'),
    hold: stepsOf('hold'),
    charge: stepsOf('charge'),
    discharge: stepsOf('discharge'),
  };
}

/** Throws an `InputError` that lists what is missing or wrong. */
export function profileOf(presetId: PresetId, given: Record<string, string>, custom?: ControlMap): InverterProfile {
  if (presetId === 'custom' && !custom) throw new InputError('modes must be filled in for the preset "custom".');
  const preset: Preset = PRESETS[presetId];
  checkRoles(preset, given);
  const modes = presetId === 'custom' && custom ? custom : fillRoles(preset, given);
  const steps = BATTERY_MODES.flatMap((mode) => modes[mode]);
  const faults = steps.flatMap((step) => stepFault(step) ?? []);
  if (modes.normal.length === 0 && !steps.every(isSetting))
    faults.push('normal needs a step that undoes the scripts, buttons and actions of the other modes');
  if (faults.length > 0) throw new InputError(`In the battery's modes, ${[...new Set(faults)].join('; ')}.`);
  const quirks = new Map<string, Quirks>();
  for (const { key, quirks: own } of preset.roles) {
    const entityId = given[key];
    if (own && entityId) quirks.set(entityId, { ...own, scaledBy: own.scaledBy && (given[own.scaledBy] ?? '') });
  }
  return { modes, quirks, isPowerApproximate: preset.isPowerApproximate || followsGrid(modes) };
}

/** Such an inverter's battery power moves with the load. */
export const followsGrid = ({ charge, discharge }: ControlMap): boolean =>
  [...charge, ...discharge].some(({ value }) => value === '{gridPower}');

/** Steps that are not told the power run the battery as fast as it goes. A script is always told. */
export const isFullPower = (steps: ControlStep[]): boolean =>
  steps.length > 0 &&
  !steps.some((step) => domainOf(step.entity ?? '') === 'script' || /\{\w*power\w*\}/i.test(valuesIn(step).join()));

/** Whether a mode writes this entity only after a step that it waits for. It may be unavailable until then. */
export function isGated({ hold, charge, discharge }: ControlMap, entityId: string): boolean {
  return [hold, charge, discharge].some((steps) => {
    const gate = steps.findIndex(({ isAwaited }) => isAwaited);
    return gate >= 0 && steps.findIndex(({ entity }) => entity === entityId) > gate;
  });
}

/** Whether this value of an awaited setting is another than the one that the modes wait for. */
export function isClosedAt(
  { hold, charge, discharge }: ControlMap,
  gate: { entityId: string; value: unknown },
): boolean {
  const opens = ({ entity, value, isAwaited }: ControlStep): boolean | undefined =>
    isAwaited && entity === gate.entityId && isSameWord(value === true ? 'on' : value, gate.value);
  return ![...hold, ...charge, ...discharge].some(opens);
}
