import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Flow, SavedNode } from '../simulation/headless';

export type { Flow, SavedNode };

/** What Node-RED keeps apart from a flow, by node id. */
export type Credentials = Record<string, Record<string, string>>;

export const PACKAGE_DIRECTORY = dirname(require.resolve('@battery-commons/node-red/package.json'));

export function readExample(name: string): Flow {
  return JSON.parse(readFileSync(join(PACKAGE_DIRECTORY, 'examples', `${name}.json`), 'utf8'));
}

/** Changes the settings of every node of the given types. */
export function withSettings(flow: Flow, settingsByType: Record<string, object>): Flow {
  return flow.map((node) => ({ ...node, ...settingsByType[node.type] }));
}

/** The tab that has a node of this type, with its nodes and the connections that they use. */
export function tabWith(flow: Flow, type: string): Flow {
  const tabId = flow.find((node) => node.type === type)?.z;
  const onTab = flow.filter(({ z }) => z === tabId);
  const usedIds = new Set(onTab.flatMap((node) => [node.z, node.id, node.homeAssistant, node.neighbourhood]));
  return flow.filter(({ id }) => usedIds.has(id));
}

/** Rewrites every text in the settings, however deep. */
export function mapTexts(flow: Flow, change: (text: string) => string): Flow {
  return JSON.parse(JSON.stringify(flow), (_key, value) => (typeof value === 'string' ? change(value) : value));
}

/** A copy that can stand beside the original. */
export function copyOf(flow: Flow, idPrefix: string): Flow {
  const ids = new Set(flow.map(({ id }) => id));
  return mapTexts(flow, (text) => (ids.has(text) ? idPrefix + text : text));
}
