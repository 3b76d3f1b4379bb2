// The fields that tell how modes reach the inverter.
import { html } from 'lit-html';
import { live } from 'lit-html/directives/live.js';
import type { Preset, Role } from '../../../src/battery/logic/preset';
import { PRESETS, type PresetId } from '../../../src/battery/logic/presets';
import { combobox } from '../../shared/browser/combobox';
import { entityFault } from '../../shared/browser/entities';
import { entityControl } from '../../shared/browser/entity-field';
import { field } from '../../shared/browser/fields';
import { type Dialog, type Field, isBlank, textOf, type Values } from '../../shared/browser/form';
import { type InputOptions, typedIn } from '../../shared/browser/inputs';
import { labelledRow } from '../../shared/browser/layout';

const MODES = ['normal', 'hold', 'charge', 'discharge'];
const EXAMPLE_STEPS = `{
  "hold": [{ "entity": "number.discharge_limit", "value": 0 }],
  "charge": [
    { "entity": "number.charge_power", "value": "{power}" },
    { "entity": "switch.force_charge", "value": "on" }
  ]
}`;

export const presetOf = ({ preset }: Values): Preset => PRESETS[preset as PresetId] ?? PRESETS.messages;
const rolesOf = ({ roles }: Values): Values => roles as Values;

function roleFault({ key, domains, fallback, optional }: Role, values: Values): string | undefined {
  const value = rolesOf(values)[key];
  if (isBlank(value)) return fallback || optional ? undefined : 'This is needed.';
  return domains && entityFault(value, { domains });
}

/** A role without entities is mostly an option of one of the chosen selects. */
function optionControl(dialog: Dialog, input: InputOptions): unknown {
  return combobox(dialog, input, () => {
    const options = Object.values(rolesOf(dialog.values)).flatMap((id) => dialog.entity(textOf(id))?.options ?? []);
    return options.length === 0 ? undefined : options.map((text) => ({ text, title: text }));
  });
}

function roleRow(role: Role, dialog: Dialog): unknown {
  const { key, label, domains, fallback, optional } = role;
  const [id, fault] = [dialog.idOf(`role-${key}`), roleFault(role, dialog.values)];
  const input: InputOptions = {
    id,
    value: rolesOf(dialog.values)[key],
    placeholder: fallback ?? (optional ? 'Optional' : undefined),
    isFaulty: fault !== undefined,
    onInput: (text) => dialog.set({ roles: { ...rolesOf(dialog.values), [key]: text } }),
  };
  const control = domains ? entityControl(dialog, input, { domains }) : optionControl(dialog, input);
  return labelledRow({ id, label, control, fault, hint: role.hint && `Look for: ${role.hint}` });
}

export const rolesField: Field = {
  key: 'roles',
  label: 'Inverter entities',
  fallback: {},
  check(values) {
    const faulty = presetOf(values).roles.filter((role) => roleFault(role, values));
    return faulty.length === 0 ? undefined : `Check ${faulty.map(({ label }) => label).join(', ')}.`;
  },
  view: (dialog) => presetOf(dialog.values).roles.map((role) => roleRow(role, dialog)),
};

function parsedSteps(value: unknown): unknown {
  if (typeof value !== 'string') return value;
  try {
    return isBlank(value) ? null : JSON.parse(value);
  } catch {
    return value;
  }
}

function stepsFault(value: unknown): string | undefined {
  const modes = parsedSteps(value);
  if (modes === null) return undefined;
  if (typeof modes !== 'object') return 'This is not valid JSON.';
  for (const [mode, steps] of Object.entries(modes)) {
    if (!MODES.includes(mode)) return `“${mode}” is not one of ${MODES.join(', ')}.`;
    if (!Array.isArray(steps) || !steps.every((step) => step?.entity || step?.action))
      return `“${mode}” must be a list of steps, each with an entity or an action.`;
  }
  return undefined;
}

function stepsControl({ id, value, isFaulty, onInput }: InputOptions): unknown {
  const text = typeof (value ?? '') === 'string' ? textOf(value) : JSON.stringify(value, null, 2);
  return html`<textarea id=${id} rows="10" spellcheck="false" aria-invalid=${isFaulty} aria-describedby="${id}-note"
    placeholder=${EXAMPLE_STEPS} .value=${live(text)} @input=${(event: Event) => onInput(typedIn(event))}></textarea>`;
}

const isCustom = ({ preset }: Values): boolean => preset === 'custom';

export const stepsField = field(
  'modes',
  'Steps',
  {
    fallback: null,
    when: isCustom,
    isRequired: isCustom,
    toSaved: parsedSteps,
    hint: 'As JSON. The help lists what a step can do.',
  },
  stepsControl,
  stepsFault,
);
