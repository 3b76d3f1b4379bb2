import type { SlotFacts } from '../billing/logic/facts';
import { because } from '../common/explanation';
import { roundTo } from '../common/numbers';
import { isoSeconds } from '../common/time';
import type { OutputMessage } from '../platform/services/service';
import type { OpenRound } from './logic/state';
import { slotPayload } from './slot-message';
import { expectedPriceOf } from './view';

export function slotMessage(open: OpenRound): OutputMessage {
  const { terms } = open.round;
  const localPrice = expectedPriceOf(open);
  const stored = terms.battery?.storedValuePerKwh;
  return {
    topic: 'slot',
    payload: {
      ...slotPayload(terms, localPrice),
      storedValuePerKwh: stored && roundTo(stored, 5),
      homeCount: open.requests.size,
    },
    reason: because(`coordinator/${terms.strategy}`, { localPrice, storedValuePerKwh: stored }),
  };
}

export function settlementMessage({ slot, importPrice, exportPrice }: SlotFacts, localPrice: number): OutputMessage {
  return {
    topic: 'settlement',
    payload: { start: isoSeconds(slot.startMs), end: isoSeconds(slot.endMs), importPrice, exportPrice, localPrice },
    reason: because('coordinator/settled', { localPrice }),
  };
}
