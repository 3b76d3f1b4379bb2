import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { InputError, messageOf } from '../common/explanation';
import { freePort } from './loopback';

const USUAL_PORT = 1880;
const USUAL_SPEED = 720;
const HIGHEST_SPEED = 36_000;

export const USAGE = `Usage: npm start -- [--port N] [--scenario FILE] [--speed N]

Runs a simulated neighbourhood in a real Node-RED, on this computer only.

  --port N         Node-RED's port. Default: ${USUAL_PORT}, or a free one if that is taken
  --scenario FILE  Replay measured homes, each with a water heater or a pool pump added
  --speed N        Simulated seconds per second. Default: ${USUAL_SPEED}, a day in two minutes.
                   A computer that cannot keep up plays more slowly`;

export interface DemoOptions {
  port?: number;
  scenarioPath?: string;
  speed: number;
  wantsHelp: boolean;
}

const FLAGS = {
  port: { type: 'string' },
  scenario: { type: 'string' },
  speed: { type: 'string' },
  help: { type: 'boolean', short: 'h' },
} as const;

function flagsIn(words: string[]): { port?: string; scenario?: string; speed?: string; help?: boolean } {
  try {
    return parseArgs({ args: words, options: FLAGS }).values;
  } catch (error) {
    throw new InputError(`${messageOf(error).split(/\.\s/)[0]}.\n\n${USAGE}`);
  }
}

/** `directory` is where the user typed the command. */
export function readOptions(words: string[], directory: string): DemoOptions {
  const flags = flagsIn(words);
  const port = flags.port === undefined ? undefined : Number(flags.port);
  if (port !== undefined && !(Number.isInteger(port) && port >= 1 && port <= 65_535))
    throw new InputError(`--port must be a whole number from 1 to 65535, not "${flags.port}".`);
  const speed = Number(flags.speed ?? USUAL_SPEED);
  if (!(speed >= 1 && speed <= HIGHEST_SPEED))
    throw new InputError(`--speed must be a number from 1 to ${HIGHEST_SPEED}, not "${flags.speed}".`);
  if (flags.scenario === '') throw new InputError('--scenario must name a file.');
  return { port, speed, scenarioPath: flags.scenario && resolve(directory, flags.scenario), wantsHelp: !!flags.help };
}

export async function choosePort(wantedPort: number | undefined): Promise<number> {
  try {
    return await freePort(wantedPort ?? USUAL_PORT);
  } catch (error) {
    if (wantedPort === undefined) return freePort();
    const isTaken = (error as NodeJS.ErrnoException).code === 'EADDRINUSE';
    const cause = isTaken ? 'is already in use' : `cannot be used (${messageOf(error)})`;
    throw new InputError(`Port ${wantedPort} ${cause}. Choose another with --port.`);
  }
}
