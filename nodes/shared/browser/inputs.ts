// Bare inputs, and the checks of what is typed into them.
import { html, nothing, type TemplateResult } from 'lit-html';
import { live } from 'lit-html/directives/live.js';
import { isBlank, textOf } from './form';

export type Choices = readonly (readonly [value: string, label: string])[];
export type Range = readonly [lowest: number, highest: number];

export interface InputOptions {
  value: unknown;
  onInput(text: string): void;
  /** A row's label points at `id`. An input without one needs `label`. */
  id?: string;
  label?: string;
  placeholder?: string;
  isFaulty?: boolean;
  type?: 'date';
}

export const typedIn = (event: Event): string => (event.target as HTMLInputElement).value;

export function textInput({ value, onInput, id, label, placeholder, isFaulty, type }: InputOptions): TemplateResult {
  return html`<input type=${type ?? 'text'} id=${id ?? nothing} aria-label=${label ?? nothing}
    aria-describedby=${id ? `${id}-note` : nothing} aria-invalid=${isFaulty ?? false} autocomplete="off"
    ?data-blank=${isBlank(value)} spellcheck="false" placeholder=${placeholder ?? ''} .value=${live(textOf(value))}
    @input=${(event: Event) => onInput(typedIn(event))}>`;
}

export function selectInput(choices: Choices, { value, onInput, id, label, isFaulty }: InputOptions): TemplateResult {
  const chosen = textOf(value);
  const all: Choices = choices.some(([each]) => each === chosen) ? choices : [[chosen, chosen], ...choices];
  return html`<select id=${id ?? nothing} aria-label=${label ?? nothing} aria-invalid=${isFaulty ?? false}
    aria-describedby=${id ? `${id}-note` : nothing} @change=${(event: Event) => onInput(typedIn(event))}>
    ${all.map(([each, text]) => html`<option value=${each} .selected=${live(each === chosen)}>${text}</option>`)}
  </select>`;
}

/** A decimal comma is as good as a point. NaN for anything that is not a number, and for a blank. */
export function numberIn(value: unknown): number {
  return isBlank(value) ? Number.NaN : Number(textOf(value).replace(',', '.'));
}

/** What is not a number is saved as it was typed, so that it is still there to be mended. */
export function savedNumber(value: unknown): unknown {
  return Number.isFinite(numberIn(value)) ? numberIn(value) : textOf(value).trim();
}

export function numberFault(value: unknown, [lowest, highest]: Range): string | undefined {
  const number = numberIn(value);
  if (isBlank(value) || (number >= lowest && number <= highest)) return undefined;
  if (Number.isNaN(number)) return 'Enter a number, without its unit.';
  return number < lowest ? `Enter ${lowest} or more.` : `Enter ${highest} or less.`;
}

export function timeFault(value: unknown): string | undefined {
  const isTime = /^(([01]?\d|2[0-3]):[0-5]\d(:00)?|24:00)?$/.test(textOf(value).trim());
  return isTime ? undefined : 'Enter a time such as 07:00 or 18:30.';
}
