import type { MeterReading } from '../billing/logic/facts';
import { failure, type Problem } from '../common/explanation';
import type { Slot } from '../common/time';
import type { PowerNeed } from '../planning/limits/power-need';
import type { Demand } from '../planning/market/household';
import { channelOf, type Neighbourhood, type Payload } from '../platform/mqtt/bus';
import { guarded } from '../platform/services/callbacks';
import type { ServiceContext } from '../platform/services/service';
import { decode, type OfferMessage, type ReceiptMessage } from '../sharing/protocol/messages';
import { homeTopic, offerTopic } from '../sharing/protocol/topics';
import { createHousehold, type HouseholdEvent, type HouseholdState, isTimely, stepHousehold } from './logic/agent';

const UNANSWERED_LIMIT = 3;

export interface HouseholdLinkOptions {
  id: string;
  neighbourhood: Neighbourhood;
  lastReading?: MeterReading;
  /** Called with each timely offer. Returns what the home needs in that slot. */
  onOffer(offer: OfferMessage): Demand;
  isMetered(): boolean;
  powerNeed(): PowerNeed;
  onGrant(): void;
  onReceipt(receipt: ReceiptMessage): void;
}

/** The household's agent, connected to the bus. */
export interface HouseholdLink {
  agent: HouseholdState;
  step(event: HouseholdEvent): void;
  problems(slot: Slot): Problem[];
  close(): void;
}

const NO_DEMAND: Demand = { firmKwh: 0, pvKwh: 0, flexibleKwh: 0, optionalKwh: 0 };

export function openHouseholdLink(context: ServiceContext, options: HouseholdLinkOptions): HouseholdLink {
  const { clock, pace, newId } = context.host;
  const { id, neighbourhood } = options;
  const { bus } = neighbourhood;
  const agent = createHousehold({ instance: newId(), replyMs: pace.replyMs }, options.lastReading);
  let answeredOffer: Payload | undefined;

  function step(event: HouseholdEvent): void {
    for (const effect of stepHousehold(agent, event, clock.nowMs())) {
      if (effect.type !== 'serve')
        bus.publish(homeTopic(neighbourhood.id, id, effect.type), JSON.stringify(effect.message));
    }
  }

  function hearOffer(payload: Payload): void {
    const { message } = payload === answeredOffer ? {} : decode.offer(payload);
    if (!message) return;
    const demand = isTimely(agent, message, clock.nowMs()) ? options.onOffer(message) : NO_DEMAND;
    const need = message.equalShareKw === undefined ? undefined : options.powerNeed();
    step({ type: 'offer', message, demand, need, isGuess: !options.isMetered() });
    if (agent.round?.offer === message) answeredOffer = payload;
  }

  function hearGrant(payload: Payload): void {
    const { message } = decode.grant(payload);
    if (!message) return;
    step({ type: 'grant', message });
    options.onGrant();
  }

  function hearReceipt(payload: Payload): void {
    const { message } = decode.receipt(payload);
    if (message) options.onReceipt(message);
  }

  const listen = (topic: string, hear: (payload: Payload) => void): (() => void) =>
    channelOf(neighbourhood).listen(
      topic,
      guarded(context, (_topic: string, payload: Payload) => hear(payload)),
    );
  const undos = [
    listen(offerTopic(neighbourhood.id), hearOffer),
    listen(homeTopic(neighbourhood.id, id, 'grant'), hearGrant),
    listen(homeTopic(neighbourhood.id, id, 'receipt'), hearReceipt),
    bus.onConnect(guarded(context, () => step({ type: 'connected' }))),
  ];

  return {
    agent,
    step,
    problems(slot) {
      const broken = bus.problem();
      if (broken) return [broken];
      if ((agent.mistimedOfferAtMs ?? 0) > 2 * slot.startMs - slot.endMs) return [failure('household/clocks-differ')];
      if (agent.round?.offer.terms.slot.startMs !== slot.startMs) return [];
      if (agent.isDuplicate) return [failure('household/duplicate-id', { id })];
      return agent.unansweredCount >= UNANSWERED_LIMIT ? [failure('household/not-granted', { id })] : [];
    },
    close() {
      for (const undo of undos) undo();
    },
  };
}
