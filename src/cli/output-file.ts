import { accessSync, constants, existsSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { fileFault } from '../import/table/text-file';

/** Call it before a long run, so that a slip of the hand does not cost the wait. */
export function checkWritable(path: string): void {
  try {
    const existing = statSync(path, { throwIfNoEntry: false });
    if (existing?.isDirectory()) throw new Error('it is a folder');
    if (!existing && !existsSync(dirname(path))) throw new Error('its folder does not exist');
    accessSync(existing ? path : dirname(path), constants.W_OK);
  } catch (error) {
    throw fileFault(path, 'written', error);
  }
}

export function writeOutput(path: string, text: string): void {
  try {
    writeFileSync(path, text);
  } catch (error) {
    throw fileFault(path, 'written', error);
  }
}
