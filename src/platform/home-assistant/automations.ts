import { messageOf } from '../../common/explanation';
import { type HomeAssistant, HomeAssistantError } from './home-assistant';

/** Finds the enabled automations that name the heartbeat, whether made from our blueprint or by hand. */
export interface WatchdogSearch {
  /** Reads only the automations that were added, edited or enabled since the last time. */
  refresh(): Promise<void>;
  /** The words of each one's configuration: entity ids, actions and variables. */
  found(): Set<string>[];
  failure(): string | undefined;
}

export function createWatchdogSearch(
  link: Pick<HomeAssistant, 'command' | 'allStates' | 'isReady'>,
  heartbeatEntity: string,
): WatchdogSearch {
  let known = new Map<string, { lastChanged: string; words?: Set<string> }>();
  let failure: string | undefined;

  async function wordsIfWatchdog(entityId: string): Promise<Set<string> | undefined> {
    const reply = await link.command({ type: 'automation/config', entity_id: entityId }).catch((error) => {
      // It is being reloaded, and its state will change again.
      if (error instanceof HomeAssistantError && error.code === 'not_found') return {};
      throw error;
    });
    const words = new Set(JSON.stringify(reply ?? {}).split(/\\n|[^\w.]+/));
    return words.has(heartbeatEntity) ? words : undefined;
  }

  async function readAll(): Promise<void> {
    const read: typeof known = new Map();
    for (const { entity_id, state, last_changed } of link.allStates()) {
      if (!entity_id.startsWith('automation.') || state !== 'on') continue;
      const last = known.get(entity_id);
      const words = last?.lastChanged === last_changed ? last.words : await wordsIfWatchdog(entity_id);
      read.set(entity_id, { lastChanged: last_changed, words });
    }
    if (link.isReady()) known = read;
  }

  return {
    async refresh() {
      failure = await readAll().then(
        () => undefined,
        (error) => (link.isReady() ? messageOf(error) : undefined),
      );
    },
    found: () => [...known.values()].flatMap(({ words }) => words ?? []),
    failure: () => failure,
  };
}
