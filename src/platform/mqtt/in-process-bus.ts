import type { Bus, Channel, Neighbourhood, Payload } from './bus';

export function topicMatches(filter: string, topic: string): boolean {
  if (filter === topic) return true;
  if (!filter.endsWith('#') && !filter.includes('+')) return false;
  const wanted = filter.split('/');
  const levels = topic.split('/');
  const depth = wanted.at(-1) === '#' ? wanted.length - 1 : wanted.length;
  if (depth === wanted.length ? levels.length !== depth : levels.length < depth) return false;
  return wanted.every((level, index) => index >= depth || level === '+' || level === levels[index]);
}

/** The neighbourhood of the nodes that have no broker set. */
export function createLocalNeighbourhood(): Neighbourhood {
  const subscriptions = new Set<{ filter: string; listener: (topic: string, payload: Payload) => void }>();
  function send(topic: string, payload: Payload): Payload {
    queueMicrotask(() => {
      for (const { filter, listener } of subscriptions) if (topicMatches(filter, topic)) listener(topic, payload);
    });
    return payload;
  }
  const listen: Channel['listen'] = (filter, listener) => {
    const subscription = { filter, listener };
    subscriptions.add(subscription);
    return () => void subscriptions.delete(subscription);
  };
  const bus: Bus = {
    publish: (topic, payload) => void send(topic, payload),
    subscribe: (filter, listener) =>
      listen(filter, (topic, payload) =>
        listener(topic, typeof payload === 'string' ? payload : JSON.stringify(payload)),
      ),
    onConnect: () => () => {},
    problem: () => undefined,
  };
  return { id: 'local', bus, channel: { send, listen } };
}

/** Carries the same messages as a broker would, between nodes of one process. */
export function createInProcessBus(): Bus {
  return createLocalNeighbourhood().bus;
}
