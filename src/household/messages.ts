import type { Reason } from '../common/explanation';
import { isoSeconds } from '../common/time';
import type { OutputMessage } from '../platform/services/service';
import { priceText, slotPayload } from '../sharing/slot-message';
import type { Guidance } from './guidance';
import type { CheckedLine } from './logic/own-lines';

export function slotMessage({ terms, localPrice, isCoordinated }: Guidance): OutputMessage {
  const price = `a kWh is expected to cost ${priceText(localPrice)}`;
  const reason: Reason = isCoordinated
    ? { code: 'coordinated', text: `In the neighbourhood ${price} in this slot.` }
    : { code: 'alone', text: `By this home's own prices and past, ${price} in this slot.` };
  return { topic: 'slot', payload: slotPayload(terms, localPrice), reason };
}

export function lineMessage(line: CheckedLine): OutputMessage {
  const { localPrice, isEstimated, matchesMeter } = line;
  const paid = line.paidMicros / 1e6;
  const alone = line.aloneMicros / 1e6;
  const energy = { importKwh: line.importWh / 1000, exportKwh: line.exportWh / 1000 };
  return {
    topic: 'booking',
    payload: {
      start: isoSeconds(line.startMs),
      end: isoSeconds(line.endMs),
      ...energy,
      localPrice,
      paid,
      alone,
      isEstimated,
      matchesMeter,
    },
    reason: { code: 'booked', text: `Booked ${priceText(paid)}, where alone it would have been ${priceText(alone)}.` },
  };
}

export function automationMessage(isOn: boolean): OutputMessage {
  const reason = isOn
    ? { code: 'resumed', text: 'Automation is on: appliances may wait again.' }
    : { code: 'paused', text: 'Automation is paused: no appliance waits.' };
  return { topic: 'automation', payload: isOn, reason };
}
