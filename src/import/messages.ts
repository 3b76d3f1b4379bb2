import { InputError } from '../common/explanation';

const SHOWN_CHARACTERS = 60;
const SHOWN_ITEMS = 12;

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en-US')} ${noun}${count === 1 ? '' : 's'}`;
}

/** Text from a file, made safe for a terminal. */
export function quoted(text: string): string {
  return JSON.stringify(text.length > SHOWN_CHARACTERS ? `${text.slice(0, SHOWN_CHARACTERS)}…` : text);
}

export function listed(texts: readonly string[]): string {
  const shown = texts.slice(0, SHOWN_ITEMS).map(quoted).join(', ');
  return texts.length > SHOWN_ITEMS ? `${shown} and ${texts.length - SHOWN_ITEMS} more` : shown;
}

export function faultAt(path: string, line: number, column: string | undefined, text: string): InputError {
  return new InputError(`${path}, line ${line}${column === undefined ? '' : `, column ${quoted(column)}`}: ${text}`);
}
