import type { WebSocket } from 'ws';
import { messageOf } from '../../common/explanation';
import type { Undo } from '../../platform/clock/clock';
import { type EntityState, HomeAssistantError } from '../../platform/home-assistant/home-assistant';
import type { CompressedState, StateChanges } from '../../platform/home-assistant/state-changes';
import type { House, SocketCommand } from './types';

const VERSION = '2025.4.4';

function compress(state: EntityState, previous?: EntityState): CompressedState {
  return {
    s: state.state,
    a: state.attributes === previous?.attributes ? undefined : state.attributes,
    c: state.context,
    lc: Date.parse(state.last_changed) / 1000,
    lu: Date.parse(state.last_updated) / 1000,
  };
}

function changeOf(entityId: string, state?: EntityState, previous?: EntityState): StateChanges {
  if (!state) return { r: [entityId] };
  return previous ? { c: { [entityId]: { '+': compress(state, previous) } } } : { a: { [entityId]: compress(state) } };
}

async function callService(house: House, command: SocketCommand): Promise<unknown> {
  const { contextId, response } = await house.runAction({
    action: `${command.domain}.${command.service}`,
    entityId: Object(command.target).entity_id,
    data: command.service_data as Record<string, unknown> | undefined,
    returnsResponse: command.return_response as boolean | undefined,
  });
  return { context: { id: contextId }, response };
}

/** One client's side of the WebSocket API, from the greeting on. */
export function converse(house: House, socket: WebSocket, accepts: (token: unknown) => boolean): void {
  const subscriptions = new Map<unknown, Undo>();
  const send = (message: object): void => socket.send(JSON.stringify(message));
  let isLoggedIn = false;

  function logIn({ access_token }: SocketCommand): void {
    isLoggedIn = accepts(access_token);
    send(isLoggedIn ? { type: 'auth_ok', ha_version: VERSION } : { type: 'auth_invalid', message: 'Invalid token' });
    if (!isLoggedIn) socket.close();
  }

  function subscribeEntities(id: unknown): void {
    const tell = (event: StateChanges): void => send({ id, type: 'event', event });
    subscriptions.set(
      id,
      house.onChange((...change) => tell(changeOf(...change))),
    );
    send({ id, type: 'result', success: true, result: null });
    tell({ a: Object.fromEntries(house.allStates().map((state) => [state.entity_id, compress(state)])) });
  }

  async function resultOf(command: SocketCommand): Promise<unknown> {
    if (command.type === 'call_service') return callService(house, command);
    if (command.type === 'unsubscribe_events') return subscriptions.get(command.subscription)?.();
    return ['subscribe_events', 'supported_features'].includes(command.type) ? null : house.runCommand(command);
  }

  async function answer(command: SocketCommand): Promise<void> {
    const { id, type } = command;
    if (!isLoggedIn) return logIn(command);
    if (type === 'ping') return send({ id, type: 'pong' });
    if (type === 'subscribe_entities') return subscribeEntities(id);
    try {
      send({ id, type: 'result', success: true, result: (await resultOf(command)) ?? null });
    } catch (error) {
      const code = error instanceof HomeAssistantError ? error.code : 'unknown_error';
      send({ id, type: 'result', success: false, error: { code, message: messageOf(error) } });
    }
  }

  const receive = async (data: unknown): Promise<void> => answer(JSON.parse(String(data)));
  socket.on('message', (data) => receive(data).catch(() => socket.terminate()));
  socket.on('error', () => socket.terminate());
  socket.on('close', () => {
    for (const unsubscribe of subscriptions.values()) unsubscribe();
  });
  send({ type: 'auth_required', ha_version: VERSION });
}
