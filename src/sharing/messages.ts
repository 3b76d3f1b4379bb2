import type { SlotFacts } from '../billing/logic/facts';
import { roundTo } from '../common/numbers';
import { isoSeconds } from '../common/time';
import type { OutputMessage } from '../platform/services/service';
import type { OpenRound } from './logic/state';
import { priceText, slotPayload } from './slot-message';
import { expectedPriceOf } from './view';

export function slotMessage(open: OpenRound): OutputMessage {
  const { terms } = open.round;
  const localPrice = expectedPriceOf(open);
  const stored = terms.battery?.storedValuePerKwh;
  const worth = stored === undefined ? '' : `, and a stored one is worth ${priceText(stored)}`;
  return {
    topic: 'slot',
    payload: {
      ...slotPayload(terms, localPrice),
      storedValuePerKwh: stored && roundTo(stored, 5),
      homeCount: open.requests.size,
    },
    reason: { code: terms.strategy, text: `A kWh is expected to cost ${priceText(localPrice)} in this slot${worth}.` },
  };
}

export function settlementMessage({ slot, importPrice, exportPrice }: SlotFacts, localPrice: number): OutputMessage {
  return {
    topic: 'settlement',
    payload: { start: isoSeconds(slot.startMs), end: isoSeconds(slot.endMs), importPrice, exportPrice, localPrice },
    reason: { code: 'settled', text: `The slot was settled from the meters at ${priceText(localPrice)} a kWh.` },
  };
}
