import { expect, test } from 'vitest';
import { sum } from '../../../src/common/numbers';
import { between, seededRandom } from '../../../src/common/random';
import { divideRoom } from '../../../src/planning/limits/divide-room';
import { importShares } from '../../../src/planning/limits/import-shares';
import { usefulRanges, usefulWithinKw } from '../../../src/planning/limits/power-need';
import { addToRecord, credibleRequest } from '../../../src/planning/limits/track-record';

const [HEATER, CAR] = [
  [3, 3],
  [1.38, 7.36],
];
const claim = (loads, own = {}) => ({
  firmKw: 0,
  urgentKw: 0,
  trustedKw: Infinity,
  rangesKw: usefulRanges(loads),
  ...own,
});
const request = (netKwh, optionalKwh = 0) => ({ netKwh, optionalKwh, chargeKwh: 0, dischargeKwh: 0 });

test('beside a heater that comes first, a car can use what is too little for the heater, or left over by it', () => {
  expect(usefulRanges([HEATER, CAR])).toEqual([
    [1.38, 3],
    [4.38, 10.36],
  ]);
});

test("what is urgent comes first, with the battery's help, but not before another's equal share", () => {
  const claims = [claim([CAR]), claim([CAR], { urgentKw: 7.36 }), claim([CAR], { firmKw: 1 })];
  expect(divideRoom(claims, { kw: 9, urgentKw: 9, equalShareKw: 3 })).toEqual([3, 4, 2]);
  expect(divideRoom(claims, { kw: 9, urgentKw: 20, equalShareKw: 3 })).toEqual([3, 7.36, 2]);
});

test('any division fits, is of use to each home, keeps every equal share, and leaves nothing that one could use', () => {
  const random = seededRandom(1);
  for (let run = 0; run < 2000; run++) {
    const claims = Array.from({ length: 1 + (run % 7) }, () =>
      claim(
        [HEATER, CAR, [1, 1], [4.14, 11.04]].filter(() => random() < 0.4),
        { firmKw: between(random, -1, 3), urgentKw: random() < 0.3 ? between(random, 0, 20) : 0 },
      ),
    );
    const equalShareKw = between(random, 3, 7);
    const kw = claims.length * equalShareKw - sum(claims.map(({ firmKw }) => firmKw));
    const capsKw = divideRoom(claims, { kw, urgentKw: kw, equalShareKw });
    const leftKw = kw - sum(capsKw);
    const isRight = ({ rangesKw, firmKw }, home) =>
      capsKw[home] === usefulWithinKw(rangesKw, capsKw[home]) &&
      capsKw[home] >= usefulWithinKw(rangesKw, equalShareKw - Math.max(0, firmKw)) - 1e-6 &&
      capsKw[home] >= usefulWithinKw(rangesKw, capsKw[home] + leftKw) - 1e-6;
    expect([run, leftKw > -1e-5, claims.every(isRight)]).toEqual([run, true, true]);
  }
});

test("asking for more takes nothing from a modest home's import share", () => {
  expect(importShares([request(1), request(50)], 4 - 51, 2)).toEqual([1, 3]);
  expect(importShares([request(0.5, 1), request(0.5, 50)], 3, 2)).toEqual([1.5, 2.5]);
});

test.each([
  ['an import that never comes', 5, 0.125, 0.5],
  ['an export that never comes', -5, 0.125, -0.3],
  ['a kettle at the start of every other slot', 0.4, 0.25, 0.4],
])(
  'after some hours, a request with %s is believed as far as the meter bears it out',
  (_, askedKwh, meteredKwh, kwh) => {
    let record;
    for (let slot = 0; slot < 16; slot++) record = addToRecord(record, { askedKwh, meteredKwh, hours: 0.25 });
    expect(Math.abs(credibleRequest(request(askedKwh), record).netKwh - kwh)).toBeLessThan(0.15);
  },
);
