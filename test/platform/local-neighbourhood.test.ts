import { expect, test } from 'vitest';
import { channelOf } from '../../src/platform/mqtt/bus';
import { createInProcessBus, createLocalNeighbourhood } from '../../src/platform/mqtt/in-process-bus';
import { decode } from '../../src/sharing/protocol/messages';

async function heardIn(neighbourhood, message) {
  const heard = {};
  neighbourhood.bus.subscribe('a/+', (_, payload) => Object.assign(heard, { onBus: payload }));
  channelOf(neighbourhood).listen('a/b', (_, payload) => Object.assign(heard, { onChannel: payload }));
  const sent = channelOf(neighbourhood).send('a/b', message);
  await Promise.resolve();
  return { ...heard, sent };
}

test('within one process a message arrives as it is, and as JSON for a listener on the bus', async () => {
  const message = { v: 1 };
  const { sent, onChannel, onBus } = await heardIn(createLocalNeighbourhood(), message);
  expect(sent).toBe(message);
  expect(onChannel).toBe(message);
  expect(onBus).toBe('{"v":1}');
});

test('over a broker everyone gets JSON', async () => {
  const heard = await heardIn({ id: 'street', bus: createInProcessBus() }, { v: 1 });
  expect(heard).toEqual({ sent: '{"v":1}', onChannel: '{"v":1}', onBus: '{"v":1}' });
});

test('a message that was never JSON is checked too', () => {
  const report = (importWh) => ({ v: 1, instance: 'a', reading: { meterId: 'm', atMs: 1, importWh, exportWh: 0 } });
  expect(decode.report(report(5)).message).toEqual(report(5));
  expect(decode.report(report(Number.NaN)).refusal).toBe('malformed');
});
