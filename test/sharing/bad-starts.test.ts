import { describe, expect, it } from 'vitest';
import { DAY_MS, HOUR_MS } from '../../src/common/time';
import { createHouse } from '../../src/simulation/stand-in/house';
import { tariffService } from '../../src/tariff/service';
import { startService } from '../support/host';
import { codesOf, createStreet, sent } from './street';

const requestsIn = ({ traffic }) =>
  traffic.filter(({ topic }) => topic.endsWith('/request')).map(({ payload }) => JSON.parse(payload));

describe('a home whose meter is unknown at its first request', () => {
  function startUnmetered() {
    const street = createStreet();
    const house = createHouse({ clock: street.clock });
    house.setOnline(false);
    return { street, house, home: street.addHome('Flat 1', -3000, { house }) };
  }

  it('asks again when it is known, and a late copy of the guess changes nothing', async () => {
    const { street, house, home } = startUnmetered();
    const coordinator = street.addCoordinator({ members: [{ name: 'Flat 1' }] });
    await street.pass(1);
    expect(home.view().prices.localPrice).toBe(0.3);
    house.setOnline(true);
    await street.pass(1);
    expect(requestsIn(street)).toMatchObject([{ isGuess: true }, { request: { netKwh: -0.75 } }]);
    expect(home.view().prices.localPrice).toBe(0.1);

    const guess = street.traffic.find(({ topic }) => topic.endsWith('/request'));
    street.neighbourhood.bus.publish(guess.topic, guess.payload);
    await street.pass(1);
    expect(home.view().prices.localPrice).toBe(0.1);
    expect(coordinator.view().refused.repeated).toBeGreaterThan(0);
  });

  it('plans the slot again when it is alone', async () => {
    const { street, house, home } = startUnmetered();
    const timetable = { importPrice: 0.3, exportPrice: 0.1, periods: [] };
    startService(tariffService, { source: 'timetable', timetable }, { host: home.host });
    await street.pass(1);
    expect(home.view().prices.localPrice).toBe(0.3);
    house.setOnline(true);
    await street.pass(1);
    expect(home.view().prices.localPrice).toBe(0.1);
  });
});

it.each([3 * DAY_MS, -3 * DAY_MS])('books what flowed, and goes on, after a clock was off by %i ms', async (offMs) => {
  const street = createStreet();
  const coordinator = street.addCoordinator({ members: [{ name: 'Flat 1' }] });
  const isOff = () => Math.floor(street.clock.nowMs() / HOUR_MS) % 24 === 1;
  const home = street.addHome('Flat 1', 2000, { aheadMs: () => (isOff() ? offMs : 0) });
  await street.pass(181);
  expect((await coordinator.bills()).homes[0].importKwh).toBe(6);
  expect(sent(home, 'booking').at(-1)).toMatchObject({ importKwh: 0.5, matchesMeter: true });
  expect(codesOf(home)).toEqual([]);
});
