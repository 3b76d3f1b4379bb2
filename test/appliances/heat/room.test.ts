import { describe, expect, it } from 'vitest';
import { applianceSettings } from '../../../src/appliances/settings';
import { wordReason } from '../../../src/common/explanation';
import { between, seededRandom } from '../../../src/common/random';
import { heatedHome, isDear } from '../../support/heat/heated-home';
import { hourOf } from '../../support/heat/rig';

const lastDay = ({ log }) => log.slice(-288);
const dearKwh = (day) => day.reduce((kwh, { atMs, kw }) => kwh + (isDear(atMs) ? kw / 12 : 0), 0);
const extremes = (log) => [Math.min, Math.max].map((pick) => pick(...log.map(({ celsius }) => celsius)));

async function steering(options = {}) {
  const room = await heatedHome(options);
  await room.days(4);
  await room.home.until('15:00');
  while (room.code() !== 'preheating' && room.home.time() < '17:00') await room.home.minutes(5);
  expect(['plus', 22.5]).toContain(room.target());
  return room;
}

describe('heating and cooling', () => {
  it.each([
    ['a thermostat', {}, 20, 0.6],
    ['a thermostat in °F', { isFahrenheit: true }, 20, 0.6],
    ['an air conditioner', { isCooling: true }, 19, 0.6],
    // It may block only two of the three hours.
    ['SG Ready', { isSgReady: true }, 20, 0.75],
  ])('leaves %s alone while it learns, and then coasts through the dear hours', async (_, options, lowC, share) => {
    const room = await heatedHome(options);
    await room.days(2.9);
    expect([room.code(), new Set(room.log.map(({ target }) => target)).size]).toEqual(['room-learning', 1]);
    const before = dearKwh(room.log) / 3;
    await room.days(2.1);
    expect(dearKwh(lastDay(room))).toBeLessThan(share * before);
    const [lowest, highest] = extremes(room.log);
    expect(lowest).toBeGreaterThanOrEqual(lowC);
    expect(highest).toBeLessThanOrEqual(23);
    expect(room.home.problems('house')).toEqual([]);
    const actions = new Set(
      room.home.house.calls.map(({ action }) => action).filter((action) => !action.startsWith('input_')),
    );
    expect(actions).toEqual(
      new Set(['weather.get_forecasts', 'isSgReady' in options ? 'select.select_option' : 'climate.set_temperature']),
    );
  });

  it('says what it does, and lets a person’s target stand for a day', async () => {
    const room = await steering();
    expect(wordReason(room.home.view('house').reason).text).toMatch(
      /^At 2[\d.]+ °C; warming up to 22.5 °C until 1[5-7]:[03]0, before dearer hours\.$/,
    );
    expect(room.home.view('house').curve.planned).toHaveLength(72);
    room.set({ temperature: 21.5 });
    await room.days(0.99);
    expect([room.code(), new Set(room.log.slice(-280).map(({ target }) => target))]).toEqual([
      'target-by-hand',
      new Set([21.5]),
    ]);
    await room.home.until('18:00');
    expect(room.target()).toBe(20.5);
    await room.home.stop();
    expect(room.target()).toBe(21.5);
  });

  it('is restored by the watchdog, which is not taken for a person', async () => {
    const room = await steering();
    room.home.kill();
    await room.home.house.runWatchdog();
    expect(room.target()).toBe(21);
    await room.home.restart();
    await room.home.until('18:00');
    expect(room.code()).not.toBe('target-by-hand');
  });

  it('does not move a holiday setting, or a thermostat in another mode', async () => {
    const room = await steering();
    room.set({}, 'auto');
    await room.home.minutes(10);
    expect([room.code(), room.target()]).toEqual(['room-off', 21]);
    room.set({ temperature: 15 }, 'heat');
    await room.days(1.1);
    expect([room.code(), room.target()]).toEqual(['target-outside-band', 15]);
  });

  it('is back in the band when a setback ends', async () => {
    const room = await steering({ settings: { setbackFrom: '22:00', setbackUntil: '06:00', setbackLow: 18 } });
    const isNight = ({ atMs }) => hourOf(atMs) >= 22 || hourOf(atMs) < 6.05;
    expect(extremes(lastDay(room).filter(isNight))[0]).toBeLessThan(20);
    expect(extremes(lastDay(room).filter((one) => !isNight(one)))[0]).toBeGreaterThanOrEqual(20);
  });

  it('in watch-only mode says what it would do, and changes nothing', async () => {
    const room = await heatedHome({ settings: { isWatchOnly: true } });
    await room.days(4);
    expect(room.home.decisions.map(({ reason }) => reason.code)).toContain('preheating');
    expect([room.home.sent('house', 'target'), room.home.problems('house')]).toEqual([[], []]);
  });

  it('keeps the longest block', async () => {
    const room = await steering({ isSgReady: true, settings: { longestHoldHours: 0.5 } });
    await room.home.until('21:00');
    const blocks = room.log
      .map(({ target }) => (target === 'block' ? 'b' : ' '))
      .join('')
      .trim()
      .split(/ +/);
    expect(Math.max(...blocks.map(({ length }) => 5 * length))).toBe(30);
  });

  it('hands back to the thermostat, and says so, when the building no longer behaves as learned', async () => {
    const room = await steering();
    room.extraLossKw = 3;
    await room.days(1);
    expect([room.code(), room.target(), room.home.problems('house')]).toEqual(['model-missed', 21, ['model-missed']]);
  });

  it('stores no heat for a while after the sun has taken the room past its band', async () => {
    const room = await steering();
    room.extraLossKw = -5;
    await room.home.minutes(90);
    expect([room.state.air > 23, room.code()]).toEqual([true, 'model-missed']);
    room.extraLossKw = 0;
    await room.days(1);
    expect(Math.max(...lastDay(room).map(({ target }) => target))).toBe(21);
  });

  it('stores no heat that the fuse has no room for', async () => {
    const room = await steering();
    room.home.conditions.powerLimitKw = 2;
    await room.home.minutes(20);
    expect(room.target()).toBeLessThanOrEqual(21);
  });

  const FAULTS = { silent: () => 'unavailable', frozen: (_celsius, thenC) => thenC, jumped: (celsius) => celsius + 4 };
  it.each(Object.keys(FAULTS).flatMap((fault) => [1, 2].map((seed) => [fault, seed] as const)))(
    'keeps the room in its band with a %s sensor and restarts, seed %i',
    async (fault, seed) => {
      const random = seededRandom(seed);
      const room = await heatedHome({ isFahrenheit: seed === 2, settings: { temperatureEntity: 'sensor.room' } });
      await room.days(between(random, 3.5, 4));
      const thenC = room.state.air;
      room.sense = (celsius) => FAULTS[fault](celsius, thenC);
      await room.home.minutes(between(random, 30, 100));
      room.home.kill();
      await room.home.restart();
      await room.home.minutes(fault === 'frozen' ? 12 * 60 : 180);
      expect([room.code(), room.target()]).toEqual(['temperature-doubted', seed === 2 ? 70 : 21]);
      await room.days(0.7);
      const [lowest, highest] = extremes(room.log);
      expect(lowest).toBeGreaterThanOrEqual(20);
      expect(highest).toBeLessThanOrEqual(23);
    },
  );

  it.each([
    [{}, 'thermostatEntity'],
    [{ thermostatEntity: 'switch.heat_pump' }, 'thermostatEntity'],
    [{ thermostatEntity: 'select.sg_ready' }, 'temperatureEntity'],
    [{ thermostatEntity: 'climate.house', comfortHigh: 19 }, 'comfortHigh'],
    [{ thermostatEntity: 'climate.house', setbackLow: 17, setbackFrom: '22:00' }, 'setbackUntil'],
  ])('refuses %o', (settings, key) => {
    const { error } = applianceSettings.safeParse({
      preset: 'heat-pump',
      comfortLow: 20,
      comfortHigh: 23,
      ...settings,
    });
    expect(error?.issues.map(({ path }) => path[0])).toEqual([key]);
  });
});
