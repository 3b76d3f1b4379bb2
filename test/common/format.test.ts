import { expect, it, onTestFinished } from 'vitest';
import { because, warning } from '../../src/common/explanation';
import { CATALOGUES, ENGLISH, formatFor } from '../../src/common/sentences/format';

const plain = (text) => text.replaceAll('\u00a0', ' ');

it.each([
  ['en-GB', 'GBP', '£1,234.50', '£0.283', '1234.5', 'Tue 19:05'],
  ['de-CH', 'EUR', '1.234,50 €', '0,283 €', '1234,5', 'Di 19:05'],
  ['nl', 'SEK', 'SEK 1.234,50', 'SEK 0,283', '1234,5', 'di 19:05'],
  ['fr', '', '1234.50', '0.283', '1234.5', 'Tue 19:05'],
  ['de', 'no currency', '1234,50', '0,283', '1234,5', 'Di 19:05'],
])('writes values for %s in "%s"', (language, currency, ...expected) => {
  const format = formatFor(language, currency);
  const time = format.time(Date.parse('2026-02-03T18:05:00Z'), 'Europe/Berlin', true);
  expect([format.money(1234.5), format.price(0.2831, 3), format.number(1234.5), time].map(plain)).toEqual(expected);
});

it('gives no sign to what rounds to zero, and no decimals to a large price', () => {
  expect([-0.001, -0.05, 152.4].map((price) => ENGLISH.price(price))).toEqual(['0.00', '-0.05', '152']);
});

it('makes a format once', () => {
  expect(formatFor('de', 'EUR')).toBe(formatFor('de', 'EUR'));
});

it('falls back on English for a missing translation, and on the code for an unknown reason', () => {
  const { reasons, problems } = CATALOGUES.de;
  const whole = { reasons: { ...reasons }, problems: { ...problems } };
  onTestFinished(() => {
    Object.assign(reasons, whole.reasons);
    Object.assign(problems, whole.problems);
  });
  delete reasons['household/paused'];
  delete problems['household/no-meter'];
  const german = formatFor('de');
  expect(german.reason(because('household/paused'))).toBe('Automation is paused: no appliance waits.');
  expect(german.problem(warning('household/no-meter'))).toEqual(ENGLISH.problem(warning('household/no-meter')));
  expect(german.reason({ code: 'later', key: 'household/later' })).toBe('later');
});
