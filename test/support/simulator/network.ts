import type { Random } from '../../../src/common/random';
import type { Clock } from '../../../src/platform/clock/clock';
import { topicMatches } from '../../../src/platform/mqtt/in-process-bus';
import { connectionProblem } from '../../../src/platform/mqtt/problems';

const LATENCY_MS = 20;

const UNREACHABLE = connectionProblem('the simulated broker', { code: 'ECONNREFUSED' });

export interface Storm {
  lossShare: number;
  repeatShare: number;
  delayShare: number;
  longestDelayMs: number;
}

/** `noticed`: the connection is known to be down, and is made anew. The others lose one direction in silence. */
export interface Cut {
  kind: 'noticed' | 'deaf' | 'mute';
  machineNames: string[];
}

/** A broker that loses, repeats and delays messages while a storm lasts, for each receiver on its own. */
export function createNetwork(clock: Clock, random: Random, onPublish: (topic: string, payload: string) => void) {
  const clients = new Set<{ name: string; subscriptions: Set<any>; connectListeners: Set<() => void> }>();
  const storms = new Set<Storm>();
  const cuts = new Set<Cut>();
  const troubles: { startMs: number; endMs: number }[] = [];
  const counts = { sent: 0, lost: 0, repeated: 0, delayed: 0 };

  function isCut(name: string, alsoBy?: Cut['kind']): boolean {
    for (const { kind, machineNames } of cuts)
      if ((kind === 'noticed' || kind === alsoBy) && machineNames.includes(name)) return true;
    return false;
  }

  function delaysOfCopies(): number[] {
    const [storm] = storms;
    if (!storm) return [LATENCY_MS];
    const copyCount = random() < storm.lossShare ? 0 : random() < storm.repeatShare ? 2 : 1;
    if (copyCount === 2) counts.repeated++;
    return Array.from({ length: copyCount }, () => {
      if (random() >= storm.delayShare) return LATENCY_MS;
      counts.delayed++;
      return LATENCY_MS + Math.round(storm.longestDelayMs * random() ** 2);
    });
  }

  function route(sender: string, topic: string, payload: string): void {
    onPublish(topic, payload);
    for (const { name, subscriptions } of clients) {
      const hearers = () => [...subscriptions].filter(({ filter }) => topicMatches(filter, topic));
      if (hearers().length === 0) continue;
      const delaysMs = isCut(sender, 'mute') || isCut(name, 'deaf') ? [] : delaysOfCopies();
      counts.sent++;
      if (delaysMs.length === 0) counts.lost++;
      // A late message may reach a later process on the same machine.
      for (const delayMs of delaysMs) clock.after(delayMs, () => deliver(name, topic, payload));
    }
  }

  function deliver(receiver: string, topic: string, payload: string): void {
    for (const { name, subscriptions } of clients) {
      if (name !== receiver || isCut(name, 'deaf')) continue;
      for (const { filter, listener } of subscriptions) if (topicMatches(filter, topic)) listener(topic, payload);
    }
  }

  function announceConnection(client): void {
    clock.after(LATENCY_MS, () => {
      if (clients.has(client) && !isCut(client.name)) for (const listener of client.connectListeners) listener();
    });
  }

  /** Returns what ends the span in which messages may be lost, or come up to `lateMs` late. */
  function noteTrouble(end: () => void, lateMs = 0) {
    const trouble = { startMs: clock.nowMs(), endMs: Number.POSITIVE_INFINITY };
    troubles.push(trouble);
    return () => {
      trouble.endMs = clock.nowMs() + lateMs;
      end();
    };
  }

  function listed(set, entry) {
    set.add(entry);
    return () => void set.delete(entry);
  }

  return {
    counts,
    troubles,
    /** These two return what ends the fault. */
    startStorm: (storm: Storm) => noteTrouble(listed(storms, storm), storm.longestDelayMs),
    cut(cut: Cut) {
      cuts.add(cut);
      return noteTrouble(() => {
        cuts.delete(cut);
        for (const client of clients)
          if (cut.kind === 'noticed' && cut.machineNames.includes(client.name)) announceConnection(client);
      });
    },
    connect(name: string) {
      const client = { name, subscriptions: new Set(), connectListeners: new Set<() => void>() };
      const close = listed(clients, client);
      announceConnection(client);
      return {
        close,
        publish: (topic, payload) => clients.has(client) && route(name, topic, payload),
        subscribe: (filter, listener) => listed(client.subscriptions, { filter, listener }),
        onConnect: (listener) => listed(client.connectListeners, listener),
        problem: () => (isCut(name) ? UNREACHABLE : undefined),
      };
    },
  };
}
