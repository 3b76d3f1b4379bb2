// Where scripts/install-real-parts.sh puts the releases that scripts/real-parts.env pins.
import { existsSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';

const CACHE = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'battery-commons');
const pins = readFileSync(join(__dirname, '../../scripts/real-parts.env'), 'utf8');

export const RELEASES = Object.fromEntries([...pins.matchAll(/^(\w+)=(\S+)/gm)].map(([, name, pin]) => [name, pin]));

/** The project `old-home-assistant` in vitest.config.mts sets this. */
export const isOldHomeAssistant = process.env.TEST_ON === 'old-home-assistant';
export const homeAssistantRelease = isOldHomeAssistant ? RELEASES.OLD_HOME_ASSISTANT : RELEASES.HOME_ASSISTANT;

function installed(folder: string, file: string) {
  if (existsSync(join(CACHE, folder, 'installed'))) return join(CACHE, folder, file);
  throw new Error(`${folder} is not installed: run scripts/install-real-parts.sh.`);
}

export const homeAssistantPython = () => installed(`home-assistant-${homeAssistantRelease}`, 'bin/python');

/** Node-RED 5 on Node 24, as in Home Assistant's add-on. */
export const newNodeRed = () => ({
  nodePath: installed(`node-${RELEASES.NEW_NODE}`, 'node_modules/node/bin/node'),
  redPath: installed(`node-red-${RELEASES.NEW_NODE_RED}`, 'node_modules/node-red/red.js'),
});
