import { type ParseArgsConfig, parseArgs } from 'node:util';
import { InputError, messageOf } from '../common/explanation';

export type ParsedFlags<Options extends ParseArgsConfig['options']> = ReturnType<
  typeof parseArgs<{ options: Options; allowPositionals: true }>
>;

/** Throws an `InputError` that names the flag and points to the command's help. */
export function parseFlags<Options extends ParseArgsConfig['options']>(
  commandName: string,
  args: string[],
  options: Options,
): ParsedFlags<Options> {
  try {
    return parseArgs({ args, options, allowPositionals: true });
  } catch (error) {
    throw new InputError(`${messageOf(error).split(/\.\s/)[0]}. See "battery-commons ${commandName} --help".`);
  }
}
