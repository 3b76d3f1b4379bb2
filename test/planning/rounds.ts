import { HOUR_MS } from '../../src/common/time';
import { createMarket, learnFromSlot, openRound, warmUp } from '../../src/planning/market/coordinator';
import { battery, PLANNED, priceRows, START_MS, timeOfUse } from '../support/scenarios';

export const hourSlot = (hour, hours = 1) => ({
  startMs: START_MS + hour * HOUR_MS,
  endMs: START_MS + (hour + hours) * HOUR_MS,
});
export const settingsOf = (changes = {}): any => ({ ...PLANNED, timeZone: 'UTC', battery: battery(), ...changes });
export const demandOf = (changes = {}) => ({ firmKwh: 0, pvKwh: 0, flexibleKwh: 0, optionalKwh: 0, ...changes });
export const requestOf = (changes = {}) => ({ netKwh: 0, optionalKwh: 0, chargeKwh: 0, dischargeKwh: 0, ...changes });

/** A market that has seen the two weeks before the start. */
export function marketWith(netKwAt) {
  const market = createMarket();
  const history = Array.from({ length: 14 * 24 }, (_, hour) => ({
    ...hourSlot(hour - 14 * 24),
    netKwh: netKwAt(hour),
  }));
  warmUp(market, settingsOf(), history);
  return market;
}

export function roundAt(
  hour,
  { market = createMarket(), priceAt = timeOfUse, storedKwh = 5, opening = {}, ...changes }: any = {},
) {
  const prices = priceRows(priceAt, 3 + Math.floor(hour / 24));
  return openRound(market, settingsOf(changes), {
    slot: hourSlot(hour),
    prices,
    storedKwh,
    memberCount: 1,
    outlookHours: 24,
    ...opening,
  });
}

export function learn(market, slot, siteNetKwh, { settings = settingsOf(), ...changes }: any = {}) {
  const prices = { importPrice: 0.3, exportPrice: 0.05 };
  learnFromSlot(market, settings, { slot, prices, siteNetKwh, batteryKwh: 0, netKwhByHome: new Map(), ...changes });
}
