import { InputError } from '../common/explanation';

const SHOWN_CHARACTERS = 60;
const SHOWN_NAME_CHARACTERS = 300;
const SHOWN_ITEMS = 40;

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en-US')} ${noun}${count === 1 ? '' : 's'}`;
}

/** Text from a file, made safe for a terminal. */
export function quoted(text: string): string {
  return JSON.stringify(text.length > SHOWN_CHARACTERS ? `${text.slice(0, SHOWN_CHARACTERS)}…` : text);
}

/** A name is shown whole, so that it can be pasted into a flag. */
export function quotedName(name: string): string {
  return name.length > SHOWN_NAME_CHARACTERS ? quoted(name) : JSON.stringify(name);
}

/** Names that differ only in their kind of space, or in how an accent is stored, are one name. */
export function plainName(name: string): string {
  return name
    .replace(/[\u00a0\u2007\u202f]/g, ' ')
    .trim()
    .normalize();
}

export function listed(texts: readonly string[]): string {
  const shown = texts.slice(0, SHOWN_ITEMS).map(quotedName).join(', ');
  return texts.length > SHOWN_ITEMS ? `${shown} and ${texts.length - SHOWN_ITEMS} more` : shown;
}

export function faultAt(path: string, line: number, column: string | undefined, text: string): InputError {
  return new InputError(
    `${path}, line ${line}${column === undefined ? '' : `, column ${quotedName(column)}`}: ${text}`,
  );
}
