import type { Accounts } from '../billing/accounts';
import type { Receipt } from '../billing/logic/facts';
import { channelOf, type Neighbourhood, type Payload } from '../platform/mqtt/bus';
import { guarded } from '../platform/services/callbacks';
import type { ServiceContext } from '../platform/services/service';
import { stepCoordinator } from './logic/agent';
import type { CoordinatorEffect, CoordinatorEvent, CoordinatorState } from './logic/state';
import { type Decoded, decode, MAX_RECEIPT_LINES, type OfferMessage } from './protocol/messages';
import { homeIdIn, homeTopic, offerTopic, PROTOCOL_VERSION } from './protocol/topics';

export interface CoordinatorLinkOptions {
  neighbourhood: Neighbourhood;
  agent: CoordinatorState;
  accounts: Accounts;
  onBook(effect: Extract<CoordinatorEffect, { type: 'book' }>): void;
  /** Called after each message that reached the agent. */
  onMessage(): void;
}

/** The coordinator's agent, connected to the bus and the accounts. */
export interface CoordinatorLink {
  step(event: CoordinatorEvent): void;
  sendReceipts(receipts: Map<string, Receipt>): void;
  close(): void;
}

export function openLink(
  context: ServiceContext,
  { neighbourhood, agent, accounts, onBook, onMessage }: CoordinatorLinkOptions,
): CoordinatorLink {
  const { clock } = context.host;
  const { id, bus } = neighbourhood;
  const channel = channelOf(neighbourhood);
  let lastOffer: Payload | undefined;

  function publishOffer(message: OfferMessage): void {
    lastOffer = channel.send(offerTopic(id), message);
  }

  function carryOut(effect: CoordinatorEffect): void {
    if (effect.type === 'offer') publishOffer(effect.message);
    else if (effect.type === 'grant')
      bus.publish(homeTopic(id, effect.homeId, 'grant'), JSON.stringify(effect.message));
    else if (effect.type === 'book') onBook(effect);
    else {
      const verdict = accounts.acceptReading(effect.homeId, effect.reading, clock.nowMs());
      if (verdict !== 'accepted') step({ type: 'refused', refusal: verdict });
    }
  }

  function step(event: CoordinatorEvent): void {
    for (const effect of stepCoordinator(agent, event, clock.nowMs())) carryOut(effect);
  }

  function listen<Message>(
    filter: string,
    read: (payload: Payload) => Decoded<Message>,
    eventOf: (message: Message, homeId: string) => CoordinatorEvent,
  ): () => void {
    const receive = (topic: string, payload: Payload): void => {
      if (payload === lastOffer && topic === offerTopic(id)) return;
      const decoded = read(payload);
      if (decoded.refusal) step({ type: 'refused', refusal: decoded.refusal });
      else step(eventOf(decoded.message, homeIdIn(topic)));
      onMessage();
    };
    return channel.listen(filter, guarded(context, receive));
  }

  const undos = [
    listen(homeTopic(id, '+', 'request'), decode.request, (message, homeId) => ({ type: 'request', homeId, message })),
    listen(homeTopic(id, '+', 'report'), decode.report, (message, homeId) => ({ type: 'report', homeId, message })),
    listen(offerTopic(id), decode.offer, (message) => ({ type: 'offer', message })),
    bus.onConnect(guarded(context, () => agent.open && publishOffer(agent.open.offer))),
  ];

  return {
    step,
    sendReceipts(receipts) {
      for (const [homeId, { lines, totals }] of receipts) {
        const message = { v: PROTOCOL_VERSION, lines: lines.slice(-MAX_RECEIPT_LINES), totals };
        bus.publish(homeTopic(id, homeId, 'receipt'), JSON.stringify(message));
      }
    },
    close() {
      for (const undo of undos) undo();
    },
  };
}
