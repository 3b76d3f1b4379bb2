import { because } from '../common/explanation';
import { isoSeconds } from '../common/time';
import type { OutputMessage } from '../platform/services/service';
import { slotPayload } from '../sharing/slot-message';
import type { Guidance } from './guidance';
import type { CheckedLine } from './logic/own-lines';

export function slotMessage({ terms, localPrice, isCoordinated }: Guidance): OutputMessage {
  const reason = because(isCoordinated ? 'household/coordinated' : 'household/alone', { localPrice });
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
    reason: because('household/booked', { paid, alone }),
  };
}

export function automationMessage(isOn: boolean): OutputMessage {
  return { topic: 'automation', payload: isOn, reason: because(isOn ? 'household/resumed' : 'household/paused') };
}
