// The plain kinds of field.
import { html } from 'lit-html';
import { live } from 'lit-html/directives/live.js';
import { type Dialog, type Field, faultOf, textOf, type Values } from './form';
import {
  type Choices,
  type InputOptions,
  numberFault,
  type Range,
  savedNumber,
  selectInput,
  textInput,
  timeFault,
} from './inputs';
import { labelledRow } from './layout';

const LONGEST_TEXT = 200;

type Wording = string | ((values: Values, dialog: Dialog) => string | undefined);

export interface FieldOptions extends Partial<Omit<Field, 'key' | 'label' | 'view'>> {
  hint?: Wording;
  /** What a blank stands for. */
  placeholder?: Wording;
  /** What else changes with it. */
  follow?(values: Values): Values;
}

type Control = (input: InputOptions, dialog: Dialog) => unknown;

export const always = (): boolean => true;

function worded(wording: Wording | undefined, dialog: Dialog): string | undefined {
  return typeof wording === 'function' ? wording(dialog.values, dialog) : wording;
}

/** A labelled row around any control. `ownFault` comes before the `check` of the options. */
export function field(
  key: string,
  label: string,
  options: FieldOptions,
  control: Control,
  ownFault?: (value: unknown) => string | undefined,
): Field {
  const { hint, placeholder, follow, check, ...rest } = options;
  const self: Field = {
    key,
    label,
    fallback: '',
    ...rest,
    check: (values) => ownFault?.(values[key]) ?? check?.(values),
    view(dialog) {
      const [id, fault] = [dialog.idOf(key), faultOf(self, dialog.values)];
      const input: InputOptions = {
        id,
        value: dialog.values[key],
        placeholder: worded(placeholder, dialog),
        isFaulty: fault !== undefined,
        onInput: (text) => dialog.set({ [key]: text, ...follow?.({ ...dialog.values, [key]: text }) }),
      };
      return labelledRow({ id, label, fault, hint: worded(hint, dialog), control: control(input, dialog) });
    },
  };
  return self;
}

export function text(key: string, label: string, options: FieldOptions = {}): Field {
  const lengthFault = (value: unknown): string | undefined =>
    textOf(value).trim().length > LONGEST_TEXT ? `Use at most ${LONGEST_TEXT} characters.` : undefined;
  return field(key, label, options, textInput, lengthFault);
}

function shortControl(unit: Wording | undefined): Control {
  return (input, dialog) =>
    html`<div class="commons-short">${textInput(input)}<span>${worded(unit, dialog)}</span></div>`;
}

export function number(key: string, label: string, unit: Wording, range: Range, options: FieldOptions = {}): Field {
  const all = { toSaved: savedNumber, placeholder: textOf(options.fallback), ...options };
  return field(key, label, all, shortControl(unit), (value) => numberFault(value, range));
}

/** In the tariff's currency. */
export function money(key: string, label: string, per: string, range: Range, options: FieldOptions = {}): Field {
  const unit: Wording = (values, dialog) => `${textOf(values.currency || dialog.home()?.currency)} per ${per}`;
  return number(key, label, unit, range, { fallback: 0, ...options });
}

export function time(key: string, label: string, options: FieldOptions = {}): Field {
  return field(key, label, options, shortControl('hh:mm'), timeFault);
}

/** The first choice is the default, unless the options name another. */
export function choice(key: string, label: string, choices: Choices, options: FieldOptions = {}): Field {
  const all = { fallback: choices[0]?.[0], ...options };
  const isKnown = (value: unknown): boolean => value === '' || choices.some(([each]) => each === textOf(value));
  return field(
    key,
    label,
    all,
    (input) => selectInput(choices, { ...input, value: input.value || all.fallback }),
    (value) => (isKnown(value) ? undefined : 'Choose one from the list.'),
  );
}

export function toggle(key: string, label: string, options: FieldOptions = {}): Field {
  const { hint, fallback = false, when } = options;
  function view(dialog: Dialog): unknown {
    const id = dialog.idOf(key);
    const onChange = (event: Event): void => dialog.set({ [key]: (event.target as HTMLInputElement).checked });
    const control = html`<label class="commons-toggle"><input type="checkbox" id=${id} aria-describedby="${id}-note"
      .checked=${live(dialog.values[key] === true)} @change=${onChange}>${label}</label>`;
    return labelledRow({ id, control, hint: worded(hint, dialog) });
  }
  return { key, label, fallback, when, view };
}

export function credential(key: string, label: string, type: 'text' | 'password', options: FieldOptions = {}): Field {
  return field(key, label, { ...options, credential: type }, (_input, dialog) => dialog.nativeInput(key));
}

export function name(placeholder: Wording, options: FieldOptions = {}): Field {
  return text('name', 'Name', { placeholder, ...options });
}

export function slotLength(hint: string): Field {
  const choices = [5, 15, 30, 60].map((minutes) => [String(minutes), `${minutes} minutes`] as const);
  return choice('slotMinutes', 'Slot length', choices, { fallback: 15, toSaved: savedNumber, hint });
}

export function brokerFault(value: unknown): string | undefined {
  const address = textOf(value).trim();
  const isOtherScheme = address.includes('://') && !/^(mqtt|ws)s?:\/\/./i.test(address);
  return isOtherScheme ? 'Enter an address such as mqtt://broker.local:1883.' : undefined;
}
