// A form is a list of rows. From it come the node's defaults, its validation and its dialog.
import type { Lookups } from './lookups';

export type Values = Record<string, unknown>;
export type Condition = (values: Values) => boolean;

/** An open form. Nothing reaches the node before Done is pressed. */
export interface Dialog extends Lookups {
  values: Values;
  set(changes: Values): void;
  redraw(): void;
  idOf(key: string): string;
  /** An input that Node-RED fills in and saves itself: a credential, or the choice of a configuration node. */
  nativeInput(key: string): Element | null;
  /** What a widget keeps between drawings. */
  memory<State extends object>(key: string, initial: State): State;
}

export interface Row {
  when?: Condition;
  view(dialog: Dialog): unknown;
}

export interface Field extends Row {
  key: string;
  label: string;
  /** The same as the default of the node's settings. */
  fallback: unknown;
  /** The type of the node whose id it holds. Node-RED follows such ids through copy, paste and import. */
  nodeType?: string;
  isConnection?: boolean;
  credential?: 'text' | 'password';
  isRequired?: Condition;
  /** One sentence on what is wrong. */
  check?(values: Values): string | undefined;
  /** From what was typed to what is saved. */
  toSaved?(value: unknown): unknown;
}

export interface Section {
  title: string;
  when?: Condition;
  rows: Row[];
}

export interface Form {
  type: string;
  /** In the palette. */
  title: string;
  /** Absent for a configuration node. */
  canvas?: { icon: string; color: string };
  /** Shown for a node without a name. */
  label(values: Values): string;
  rows: Row[];
  /** Folded, unless they hold a fault. */
  sections: Section[];
}

const SETTINGS_VERSION = 1;
const ENVIRONMENT_VARIABLE = /^\$(\{\w+\}|\(\w+\))$/;

export const textOf = (value: unknown): string => String(value ?? '');
export const isBlank = (value: unknown): boolean => typeof (value ?? '') === 'string' && textOf(value).trim() === '';
export const isVariable = (value: unknown): boolean => typeof value === 'string' && ENVIRONMENT_VARIABLE.test(value);
export const isField = (row: Row): row is Field => 'key' in row;
export const isShown = ({ when }: { when?: Condition }, values: Values): boolean => when?.(values) ?? true;
export const isSame = (one: unknown, other: unknown): boolean => JSON.stringify(one) === JSON.stringify(other);

/** A field of a hidden section is hidden too. */
export function fieldsOf({ rows, sections }: Form): Field[] {
  const inSection = (section: Section): Row[] =>
    section.rows.map((row) => ({ ...row, when: (values) => isShown(section, values) && isShown(row, values) }));
  return [...rows, ...sections.flatMap(inSection)].filter(isField);
}

export function settingsOf(form: Form): Field[] {
  return fieldsOf(form).filter(({ credential }) => !credential);
}

export function defaultsOf(form: Form): Values {
  const fallbacks = settingsOf(form).map(({ key, fallback }) => [key, fallback]);
  return { settingsVersion: SETTINGS_VERSION, ...Object.fromEntries(fallbacks) };
}

/** A copy of a node's settings. An imported node may lack any of them. */
export function valuesOf(form: Form, node: Values): Values {
  const entries = Object.entries(defaultsOf(form)).map(([key, fallback]) => [key, node[key] ?? fallback]);
  return structuredClone(Object.fromEntries(entries));
}

export function faultOf(field: Field, values: Values): string | undefined {
  const value = values[field.key];
  if (isVariable(value) || (!isShown(field, values) && isSame(value, field.fallback))) return undefined;
  return isBlank(value) && field.isRequired?.(values) ? 'This is needed.' : field.check?.(values);
}

/** What Done writes to the node. A fault in a hidden field could not be mended, so that field is reset. */
export function changesOf(form: Form, node: Values, values: Values): Values {
  const before = valuesOf(form, node);
  const changes: Values = {};
  for (const field of settingsOf(form).filter(({ isConnection }) => !isConnection)) {
    const { key, fallback, toSaved = (value) => value } = field;
    if (!isShown(field, values) && faultOf(field, values)) changes[key] = structuredClone(fallback);
    else if (!isSame(values[key], before[key])) changes[key] = toSaved(values[key]);
  }
  return changes;
}
