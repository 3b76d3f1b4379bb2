import type { Bus } from './bus';

export function topicMatches(filter: string, topic: string): boolean {
  if (filter === topic) return true;
  const wanted = filter.split('/');
  const levels = topic.split('/');
  const depth = wanted.at(-1) === '#' ? wanted.length - 1 : wanted.length;
  if (depth === wanted.length ? levels.length !== depth : levels.length < depth) return false;
  return wanted.every((level, index) => index >= depth || level === '+' || level === levels[index]);
}

/** Carries the same messages as a broker would, between nodes of one process. */
export function createInProcessBus(): Bus {
  const subscriptions = new Set<{ filter: string; listener: (topic: string, payload: string) => void }>();
  return {
    publish(topic, payload) {
      queueMicrotask(() => {
        for (const { filter, listener } of subscriptions) if (topicMatches(filter, topic)) listener(topic, payload);
      });
    },
    subscribe(filter, listener) {
      const subscription = { filter, listener };
      subscriptions.add(subscription);
      return () => void subscriptions.delete(subscription);
    },
    onConnect: () => () => {},
    problem: () => undefined,
  };
}
