import { expect, test } from 'vitest';
import { wordReason } from '../../src/common/explanation';
import { HOUR_MS, MINUTE_MS } from '../../src/common/time';
import { cheapBetween, createApplianceHome, sunnyBetween, wired } from '../support/appliance-home';

async function pumpHome(settings = {}, options = {}, device = {}) {
  const home = createApplianceHome({ tickMs: 60_000, ...options });
  const pump = home.addDevice('pump', () => 1, device);
  await home.deploy('pump', { preset: 'pool-pump', runHours: 3, ...wired('pump'), ...settings });
  return { home, pump };
}

async function heaterHome(settings = {}, options = {}) {
  const home = createApplianceHome({ tickMs: 60_000, ...options });
  const tank = { hotAfterMs: Number.POSITIVE_INFINITY };
  const heater = home.addDevice('heater', (poweredMs) => (poweredMs < tank.hotAfterMs ? 3 : 0));
  home.house.setState('sensor.tank', '55');
  await home.deploy('heater', { preset: 'water-heater', ...wired('heater'), ...settings });
  return { home, heater, tank };
}

test('it waits for the cheap hours, says so in one sentence, and books what that saved', async () => {
  const { home, pump } = await pumpHome();
  await home.minutes(1);
  expect(home.view('pump')).toMatchObject({ state: 'waiting', plannedStartMs: Date.parse('2026-06-01T13:00Z') });
  expect(wordReason(home.view('pump').reason).text).toBe(
    'Waiting until 13:00 for a lower price; saves about 0.90; ready by 00:00.',
  );
  await home.until('23:00');
  expect(pump.story()).toEqual(['00:00 off', '13:00 on', '16:00 off']);
  expect(home.view('pump')).toMatchObject({
    state: 'done',
    deferredKwh: expect.closeTo(3),
    savedToday: expect.closeTo(0.9),
  });
  await home.until('17:00');
  expect(pump.poweredMs).toBe(6 * HOUR_MS);
});

test('with a flat price and no sun it runs at once', async () => {
  const { home, pump } = await pumpHome({}, { price: () => 0.3 });
  await home.until('12:00');
  expect(pump.story()).toEqual(['03:00 off']);
});

test('a need in kWh is counted by its power sensor, also when it draws less than its rating', async () => {
  const { home, pump } = await pumpHome({ runHours: '', energyKwh: 3, powerKw: 2 });
  await home.until('23:59');
  expect(pump.kwh).toBeCloseTo(3, 1);
});

test('the deadline wins over the price', async () => {
  const { home, pump } = await pumpHome({ readyBy: '14:00' });
  await home.until('13:59');
  expect(pump.poweredMs).toBe(3 * HOUR_MS);
  expect(pump.changes[1].atMs).toBeGreaterThan(Date.parse('2026-06-01T10:30Z'));
});

test('a deadline that cannot be met is reported at once, and it runs until it has had its need', async () => {
  const { home, pump } = await pumpHome({ readyBy: '02:00' }, {}, { isOn: false });
  expect(home.problems('pump')).toEqual(['deadline-missed']);
  expect(home.view('pump').reason.code).toBe('late');
  await home.until('04:00');
  expect(pump.story()).toEqual(['00:00 on', '03:00 off']);
  expect(home.problems('pump')).toEqual([]);
});

test('a deadline beyond the three hours of known prices still holds', async () => {
  const ever = (timeMs) => 1 - (timeMs - Date.parse('2026-06-01T00:00Z')) / (30 * HOUR_MS);
  const { home, pump } = await pumpHome({ readyBy: '20:00' }, { outlookHours: 3, price: ever });
  await home.until('19:59');
  expect(pump.poweredMs).toBe(3 * HOUR_MS);
  expect(pump.changes[1].atMs).toBeGreaterThan(Date.parse('2026-06-01T15:00Z'));
});

test('without any price nothing waits', async () => {
  const { home, pump } = await pumpHome({}, { price: null });
  expect(home.view('pump').reason.code).toBe('no-prices');
  await home.until('05:00');
  expect(pump.story()).toEqual(['03:00 off']);
});

test('it does not flip for a gain that is not real', async () => {
  const wobbling = (timeMs) => cheapBetween(10, 18)(timeMs) + 0.001 * Math.sin(timeMs / 300_000);
  const { home, pump } = await pumpHome(
    { minOnMinutes: 0, minOffMinutes: 0, maxStartsPerDay: 96 },
    { price: wobbling },
  );
  await home.until('23:00');
  expect(pump.changes.filter(({ isOn }) => isOn)).toHaveLength(1);
});

test('it takes real gains only as often as its cap on starts allows', async () => {
  const everyOtherHalfHour = (timeMs) => (Math.floor(timeMs / (30 * MINUTE_MS)) % 2 ? 0.1 : 0.4);
  for (const [maxStartsPerDay, starts] of [
    [2, 2],
    [20, 6],
  ]) {
    const { home, pump } = await pumpHome({ maxStartsPerDay }, { price: everyOtherHalfHour }, { isOn: false });
    await home.until('23:59');
    expect(pump.changes.filter(({ isOn }) => isOn)).toHaveLength(starts);
    expect(pump.poweredMs).toBe(3 * HOUR_MS);
  }
});

test('it keeps to its allowed hours, which may span midnight', async () => {
  const { home, pump } = await pumpHome({ allowedFrom: '22:00', allowedUntil: '02:00', runHours: 3.5 });
  await home.until('23:59');
  expect(pump.poweredMs).toBe(3.5 * HOUR_MS);
  const hours = pump.changes.map(({ atMs }) => (atMs / HOUR_MS) % 24);
  expect(hours.every((hour) => hour <= 2 || hour >= 22)).toBe(true);
});

test('it notices that its thermostat is satisfied', async () => {
  const { home, heater, tank } = await heaterHome();
  tank.hotAfterMs = HOUR_MS;
  await home.until('17:59');
  expect(heater.story()).toEqual(['00:00 off', '13:00 on', '14:05 off']);
  expect(home.view('heater').reason.code).toBe('satisfied');
  expect(home.problems('heater')).toEqual([]);
});

test('a pump that draws nothing is reported, and that time does not count', async () => {
  const home = createApplianceHome({ tickMs: 60_000, price: () => 0.3 });
  home.addDevice('pump', () => 0);
  await home.deploy('pump', { preset: 'pool-pump', runHours: 1, ...wired('pump') });
  await home.until('02:00');
  expect(home.problems('pump')).toEqual(['nothing-ran']);
  expect(home.view('pump').state).toBe('running');
});

test('below its floor it runs at once, until it is a margin above', async () => {
  const { home, heater } = await heaterHome({ floorEntity: 'sensor.tank', floor: 40 });
  for (const [time, degrees] of [
    ['06:00', 39],
    ['06:30', 41],
    ['07:00', 43],
  ] as const) {
    await home.until(time);
    home.house.setState('sensor.tank', String(degrees));
  }
  await home.until('08:00');
  expect(heater.story()).toEqual(['00:00 off', '06:01 on', '07:01 off']);
});

test('a floor that cannot be read leaves it to its own thermostat', async () => {
  const { home } = await heaterHome({ floorEntity: 'sensor.tank', floor: 40 });
  home.house.setState('sensor.tank', 'unavailable');
  await home.minutes(20);
  expect(home.isOn('heater')).toBe(true);
  expect(home.problems('heater')).toContain('floor-unseen');
});

test('it is never off for longer than its longest hold', async () => {
  const { home, heater } = await heaterHome({ longestHoldHours: 8, readyBy: '06:00', runHours: 2 });
  await home.minutes(72 * 60);
  const holdsMs = heater.changes.flatMap(({ atMs, isOn }, index) =>
    isOn ? [atMs - heater.changes[index - 1].atMs] : [],
  );
  expect(Math.max(...holdsMs)).toBeLessThanOrEqual(8 * HOUR_MS);
  expect(Math.max(...holdsMs)).toBeGreaterThan(4 * HOUR_MS);
});

test('a tank that never gets fully hot is heated until its thermostat is satisfied, within the set days', async () => {
  const home = createApplianceHome({ tickMs: 300_000 });
  let [fullAtMs, onSinceMs] = [0, 0];
  home.addDevice('heater', (poweredMs) => {
    if (poweredMs - onSinceMs < 5 * HOUR_MS) return 3;
    fullAtMs ||= home.clock.nowMs();
    return 0;
  });
  const heater = { preset: 'water-heater', runHours: 2, fullHeatUpDays: 4, ...wired('heater') };
  await home.deploy('heater', heater);
  const startMs = home.clock.nowMs();
  for (let day = 0; day < 4; day++) {
    await home.until('00:00');
    onSinceMs = 2 * HOUR_MS * (day + 1);
  }
  expect(fullAtMs).toBeGreaterThan(startMs + 48 * HOUR_MS);
  expect(home.decisions.map(({ reason }) => reason.code)).toContain('full-heat-up');
});

test('two heaters do not start on the same surplus', async () => {
  const home = createApplianceHome({ tickMs: 60_000, price: () => 0.3, pvKw: sunnyBetween(10, 15, 3) });
  const [first, second] = ['first', 'second'].map((id) => home.addDevice(id, () => 3));
  await home.deploy('first', { preset: 'water-heater', runHours: 2, priority: 9, ...wired('first') });
  await home.deploy('second', { preset: 'water-heater', runHours: 2, ...wired('second') });
  await home.minutes(1);
  expect(wordReason(home.view('first').reason).text).toMatch(/^Waiting until 10:00 for solar; saves about 1.50/);
  await home.until('17:00');
  expect(first.story()).toEqual(['00:00 off', '10:00 on', '12:00 off']);
  expect(second.story()).toEqual(['00:00 off', '12:00 on', '14:00 off']);
});

test('time while its plug is unavailable does not count as running', async () => {
  const { home } = await pumpHome({}, { price: () => 0.3 });
  await home.until('01:00');
  home.house.setState('switch.pump', 'unavailable');
  await home.until('02:00');
  expect(home.view('pump').state).toBe('unavailable');
  home.house.setState('switch.pump', 'on');
  await home.until('03:59');
  expect(home.view('pump').state).toBe('running');
  await home.until('04:01');
  expect(home.view('pump').state).toBe('done');
});

test('under the delay-aware queue it accepts a middling price once it has waited long enough', async () => {
  const price = (timeMs) => (cheapBetween(20, 24)(timeMs) === 0.1 ? 0.1 : 0.3);
  const conditions = { queueRule: { costWeight: 100, lowestPrice: 0.1, highestPrice: 0.5 } };
  const { home, pump } = await pumpHome({}, { price, conditions });
  await home.until('23:59');
  // Its worth is 0.1 + 3 / 100 at first, and grows by 0.4 over the 21 hours that it may wait.
  expect(pump.story()[1]).toBe('09:00 on');
  expect(pump.poweredMs).toBe(3 * HOUR_MS);
});

test('a helper sets the deadline, and moving it moves the run', async () => {
  const home = createApplianceHome({ tickMs: 60_000 });
  const pump = home.addDevice('pump', () => 1);
  home.house.setState('input_datetime.ready', '20:00:00');
  await home.deploy('pump', {
    preset: 'pool-pump',
    runHours: 1,
    deadlineEntity: 'input_datetime.ready',
    ...wired('pump'),
  });
  await home.until('02:00');
  expect(home.view('pump').deadlineMs).toBe(Date.parse('2026-06-01T20:00Z'));
  home.house.setState('input_datetime.ready', '2026-06-01 06:00:00');
  await home.until('05:59');
  expect(pump.poweredMs).toBe(HOUR_MS);
});

test('"ready by" follows the local clock across a clock change', async () => {
  const { home } = await pumpHome({ readyBy: '07:00' }, { start: '2026-03-28T12:00:00Z', timeZone: 'Europe/Berlin' });
  expect(home.view('pump').deadlineMs).toBe(Date.parse('2026-03-29T05:00Z'));
  expect(wordReason(home.view('pump').reason).text).toMatch(/until 14:00 .* ready by 07:00/);
});
