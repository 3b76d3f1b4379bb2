import fc from 'fast-check';
import { expect, test } from 'vitest';
import { describeFlows, flowsOf, SMALLEST_FLOW_KW } from '../../src/web/dashboard/flows';
import { formatMoney, formatPrice, formatTime, isoDate } from '../../src/web/format';
import { html } from '../../src/web/html';

test('values in a template stay text, and templates nest', () => {
  const name = `<b a="1" c='2'>Flat & 2</b>`;
  expect(String(html`<p>${[html`<i>${name}</i>`, 0, false, undefined]}</p>`)).toBe(
    '<p><i>&lt;b a=&quot;1&quot; c=&#39;2&#39;&gt;Flat &amp; 2&lt;/b&gt;</i>0</p>',
  );
});

test("the flows that are drawn add up to each party's power", () => {
  const kw = (min) => fc.double({ min, max: 50, noNaN: true });
  const addsUp = (sunKw, homesKw, batteryKw) => {
    const gridKw = homesKw + batteryKw - sunKw;
    const flows = flowsOf({ sunKw, homesKw, batteryKw, gridKw });
    for (const [party, givenKw] of Object.entries({ sun: sunKw, homes: -homesKw, battery: -batteryKw, grid: gridKw })) {
      const drawnKw = flows.reduce(
        (total, { from, to, powerKw }) => total + (from === party ? powerKw : to === party ? -powerKw : 0),
        0,
      );
      expect(Math.abs(drawnKw - givenKw)).toBeLessThan(3 * SMALLEST_FLOW_KW);
    }
  };
  fc.assert(fc.property(kw(0), kw(-50), kw(-50), addsUp), { seed: 7 });
});

test.each([
  [{ sunKw: 1, homesKw: 4, batteryKw: -2, gridKw: 1 }, 'The homes run on the sun, the battery and the grid.'],
  [{ homesKw: 1, batteryKw: 5, gridKw: 6 }, 'The homes run on the grid. The battery charges from the grid.'],
  [{ homesKw: -3, batteryKw: 2, gridKw: -1 }, 'The battery charges from spare sun. The rest goes to the grid.'],
  [{ homesKw: 0.001, gridKw: 0.001 }, 'Hardly any power is flowing.'],
  [{ sunKw: 2 }, 'Waiting for a meter reading.'],
])('%j is told as "%s"', (power, sentence) => {
  expect(describeFlows({ power, homeCount: 3, hasNeighbours: false })).toBe(sentence);
});

test('money has no minus zero, and survives a currency that is no ISO code', () => {
  const texts = [formatMoney(-0.001, 'EUR'), formatMoney(-1234.5, 'USD'), formatMoney(2, 'kr'), formatMoney(2, '')];
  expect(texts).toEqual(['€0.00', '−$1,234.50', '2.00 kr', '2.00']);
  expect([formatPrice(0.2891, 'GBP'), formatPrice(152.4, 'JPY')]).toEqual(['£0.289', '¥152']);
});

test("times and dates are the site's", () => {
  const timeMs = Date.parse('2026-05-31T18:20:00Z');
  expect([isoDate(timeMs, 'Asia/Kathmandu'), formatTime(timeMs, 'Asia/Kathmandu')]).toEqual(['2026-06-01', '00:05']);
});
