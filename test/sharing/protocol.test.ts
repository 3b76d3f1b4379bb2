import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { decode } from '../../src/sharing/protocol/messages';
import { createStreet } from './street';

const examples = [...readFileSync('docs/protocol.md', 'utf8').matchAll(/```json (\w+)\n([^`]+)```/g)].map(
  ([, kind, text]) => [kind, text],
);
const exampleOf = (kind) => JSON.parse(examples.find(([name]) => name === kind)[1]);

function fieldsOf(value) {
  if (typeof value !== 'object' || value === null) return [];
  const own = Array.isArray(value) ? [] : Object.keys(value);
  return [...own, ...Object.values(value).flatMap(fieldsOf)];
}

describe('the documented protocol', () => {
  it.each(Object.keys(decode))(
    'has an example of the %s that is read whole, also with a field from the future',
    (kind) => {
      expect(decode[kind](JSON.stringify({ ...exampleOf(kind), later: true })).message).toEqual(exampleOf(kind));
    },
  );

  it.each([[null], [['0.2', 0.3]], [[0.2]], [[0.2, 1e13]], [[0.2, null]], [], 'none'].map((prices) => ({ prices })))(
    'refuses an offer with the outlook $prices',
    ({ prices }) => {
      const offer = exampleOf('offer');
      offer.terms.outlook.prices = prices;
      expect(decode.offer(JSON.stringify(offer)).refusal).toBe('malformed');
    },
  );

  it.each([[0], [0, 0, 0], [0, -0.1], [0, '0.1'], [0, 1e13], [0, null], null].map((spreads) => ({ spreads })))(
    'refuses an offer with the spreads $spreads',
    ({ spreads }) => {
      const offer = exampleOf('offer');
      offer.terms.outlook.spreads = spreads;
      expect(decode.offer(JSON.stringify(offer)).refusal).toBe('malformed');
    },
  );

  it('reads an offer without spreads', () => {
    const offer = exampleOf('offer');
    delete offer.terms.outlook.spreads;
    expect(decode.offer(JSON.stringify(offer)).message).toEqual(offer);
  });

  it.each(
    [[[1, 2, 0.3]], [[1.5, 2, 0.3, 0]], [[-1, 2, 0.3, 0]], [[2, 1, 0.3, 0]], [[1, 2, 1e7, 0]], null].map((tariff) => ({
      tariff,
    })),
  )('refuses an offer with the tariff $tariff', ({ tariff }) => {
    expect(decode.offer(JSON.stringify({ ...exampleOf('offer'), tariff })).refusal).toBe('malformed');
  });

  it('names every field that is sent', async () => {
    const street = createStreet();
    street.addCoordinator({ importLimitKw: 20 });
    street.addHome('Flat 1', 900);
    await street.pass(31);
    for (const kind of Object.keys(decode)) {
      const { payload } = street.traffic.findLast(({ topic }) => topic.endsWith(`/${kind}`));
      expect(fieldsOf(exampleOf(kind))).toEqual(expect.arrayContaining(fieldsOf(JSON.parse(payload))));
    }
  });

  it('lets a home that knows only the manual get a grant and a bill', async () => {
    const street = createStreet();
    const { bus } = street.neighbourhood;
    const home = 'battery-commons/v1/street/homes/flat-1';
    const heard = {};
    const send = (kind, fields) => bus.publish(`${home}/${kind}`, JSON.stringify({ ...exampleOf(kind), ...fields }));
    const report = (importWh) =>
      send('report', { reading: { meterId: 'm', atMs: street.clock.nowMs(), importWh, exportWh: 0 } });
    bus.subscribe(`${home}/+`, (topic, payload) =>
      Object.assign(heard, { [topic.split('/').at(-1)]: JSON.parse(payload) }),
    );
    bus.subscribe('battery-commons/v1/street/offer', (_topic, payload) => {
      const { terms, revision } = JSON.parse(payload);
      send('request', { slotStartMs: terms.slot.startMs, revision });
    });
    street.addCoordinator();
    report(7000);
    await street.pass(15);
    report(7400);
    await street.pass(1);
    expect(heard.grant.grant.expectedPrice).toBeCloseTo(0.3);
    expect(heard.receipt.lines).toMatchObject([{ importWh: 400, paidMicros: 120_000 }]);
  });
});
