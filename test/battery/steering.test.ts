import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { reasonFor } from '../../src/battery/logic/reasons';
import { chooseIntent } from '../../src/battery/logic/steering';
import { wordReason } from '../../src/common/explanation';
import { HOUR_MS } from '../../src/common/time';
import { createMarket, openRound, warmUp } from '../../src/planning/market/coordinator';
import { SPEC } from './rig';

const NOW_MS = Date.parse('2026-06-15T00:00Z');
const hour = (index) => ({ startMs: NOW_MS + index * HOUR_MS, endMs: NOW_MS + (index + 1) * HOUR_MS });

/** The site has always taken `usualKw`. This hour has its own prices, and all later ones cost `later`. */
function situationOf({
  usualKw = 1,
  now = 0.3,
  later = 0.3,
  sell = 0.05,
  storedKwh = 5,
  siteNetKw = 1,
  battery = {},
  market: rules = {},
  ...rest
}: any) {
  const settings = {
    strategy: 'planned',
    sharing: 'pooled',
    timeZone: 'UTC',
    battery: { ...SPEC, reserveKwh: 1, ...battery },
    ...rules,
  };
  const market = createMarket();
  warmUp(
    market,
    settings,
    Array.from({ length: 72 }, (_, index) => ({ ...hour(index - 72), netKwh: usualKw })),
  );
  const prices = Array.from({ length: 48 }, (_, index) => ({
    ...hour(index),
    importPrice: index ? later : now,
    exportPrice: index ? 0.05 : sell,
  }));
  const round = openRound(market, settings, { slot: hour(0), prices, storedKwh, memberCount: 1, outlookHours: 24 });
  return { round, nowMs: NOW_MS, storedKwh, siteNetKw, seesWholeSite: true, ...rest };
}

const decide = (situation) => chooseIntent(situationOf(situation));

describe('choosing a mode', () => {
  it.each([
    ['runs as normal on a flat tariff', {}, 'normal', 0],
    ['runs as normal for a gain of next to nothing', { now: 0.299 }, 'normal', 0],
    ['holds when the grid is cheaper, but not by the losses', { now: 0.28 }, 'hold', 0],
    ['charges when the grid is far cheaper', { now: 0.1 }, 'charge', 4],
    ['only holds where grid charging is forbidden', { now: 0.1, battery: { mayChargeFromGrid: false } }, 'hold', 0],
    ['charges within the import limit', { now: 0.1, market: { importLimitKw: 3.5 } }, 'charge', expect.closeTo(2.4)],
    [
      'gives up a hold that would pass the import limit',
      { now: 0.28, siteNetKw: 4, market: { importLimitKw: 3.5 } },
      'normal',
      0,
    ],
    ['sells at a price spike', { now: 1, sell: 0.9, storedKwh: 9 }, 'discharge', 4],
    ['does not sell where that is forbidden', { now: 1, sell: 0.9, battery: { mayExport: false } }, 'normal', 0],
    ['never forces self-consumption', { now: 0.1, market: { strategy: 'self-consumption' } }, 'normal', 0],
    [
      'covers the site by power where the clamp does not see it',
      { now: 0.5, siteNetKw: 2.5, seesWholeSite: false, battery: { mayExport: false } },
      'discharge',
      expect.closeTo(2.4),
    ],
    [
      'stores its surplus by power there',
      { siteNetKw: -2, seesWholeSite: false, market: { strategy: 'self-consumption' } },
      'charge',
      2,
    ],
  ])('%s', (_, situation, mode, powerKw) => {
    expect(decide(situation)).toMatchObject({ mode, powerKw });
  });

  it('gives the prices that decided it', () => {
    expect(wordReason(decide({ now: 0.1 }).reason).text).toMatch(
      /^Charging at 4 kW: the grid costs 0.10 now, and a stored kWh is worth 0.28\d later.$/,
    );
  });

  it('does not call a dear grid cheap when a slow solar charge meets a moment of import', () => {
    const reasonAt = (now) => reasonFor({ mode: 'charge', powerKw: 0.5 }, situationOf({ usualKw: -2, now }));
    expect(wordReason(reasonAt(0.3)).text).toMatch(/^Charging at only 0.5 kW: exported solar earns/);
    expect(wordReason(reasonAt(-0.1)).text).toMatch(/^Charging at 0.5 kW: the grid costs/);
  });

  it('keeps a hold through a moment of sun, and ends it once the price has risen', () => {
    const previous = decide({ now: 0.28 });
    expect(decide({ now: 0.28, siteNetKw: -0.5, previous }).mode).toBe('hold');
    expect(decide({ now: 0.28, siteNetKw: -0.5 }).mode).toBe('normal');
    expect(decide({ now: 0.4, siteNetKw: -0.5, previous }).mode).toBe('normal');
  });

  it('never breaks a limit or a permission, whatever it did before', () => {
    const within = (min, max) => fc.double({ min, max, noNaN: true });
    const situations = fc.record({
      now: within(-0.2, 1),
      sell: within(-0.2, 1),
      storedKwh: within(0, 10),
      siteNetKw: within(-6, 6),
      seesWholeSite: fc.boolean(),
      battery: fc.record({ mayChargeFromGrid: fc.boolean(), mayExport: fc.boolean() }),
      market: fc.record({ importLimitKw: within(1, 8) }),
      previous: fc.constantFrom(undefined, decide({ now: 0.1 }), decide({ now: 0.28 }), decide({ now: 1, sell: 0.9 })),
    });
    const property = fc.property(situations, (situation) => {
      const { siteNetKw, battery, market, storedKwh } = situation;
      const { mode, powerKw } = decide(situation);
      expect(powerKw).toBeLessThanOrEqual(4);
      if (mode === 'charge')
        expect(siteNetKw + powerKw).toBeLessThanOrEqual(battery.mayChargeFromGrid ? market.importLimitKw : 0);
      if (mode === 'discharge') expect(storedKwh > 1 && (battery.mayExport || powerKw <= siteNetKw)).toBe(true);
      if (mode === 'hold' && storedKwh > 1) expect(siteNetKw).toBeLessThanOrEqual(market.importLimitKw);
    });
    fc.assert(property, { seed: 7, numRuns: 120 });
  });
});
