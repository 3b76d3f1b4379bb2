import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { type Problem, warning } from '../../common/explanation';
import type { Undo } from '../clock/clock';
import type { Endpoint } from './endpoint';
import { domainOf, objectIdOf } from './entity-ids';
import type { ActionCall, ActionResult, EntityState, HomeAssistant } from './home-assistant';
import { createListeners } from './listeners';
import { connectionLost } from './problems';
import { keepConnected } from './reconnect';
import { type Message, notConnected, type Session } from './session';
import { applyChanges, type StateChanges } from './state-changes';
import type { Timing } from './timing';

/** The part of `HomeAssistant` that is the WebSocket API itself. */
export interface WebSocketApi
  extends Omit<
    HomeAssistant,
    'watchdogProblem' | 'markHeld' | 'isMarkedHeld' | 'recordWayBack' | 'wayBackOf' | 'expose'
  > {
  onAnyState(listener: (entityId: string) => void): Undo;
  onProblem(listener: (problem: Problem) => void): Undo;
  /** Of the Home Assistant last seen, such as "2025.4.4". */
  version(): string | undefined;
  close(): void;
}

const NOT_RUNNING_STATES = ['NOT_RUNNING', 'STARTING', 'STOPPING', 'FINAL_WRITE', 'STOPPED'];

function actionMessage({ action, entityId, data, returnsResponse }: ActionCall): Message {
  return {
    type: 'call_service',
    domain: domainOf(action),
    service: objectIdOf(action),
    service_data: data,
    target: entityId ? { entity_id: entityId } : undefined,
    return_response: returnsResponse,
  };
}

/** Given a problem in place of an endpoint, it reports that and never connects. */
export function openWebSocketApi(
  endpoint: Endpoint | Problem,
  timing: Timing,
  onError: (error: unknown) => void,
): WebSocketApi {
  const closing = new AbortController();
  const readyListeners = createListeners<[]>(onError);
  const stateListeners = createListeners<[string]>(onError);
  const problemListeners = createListeners<[Problem]>(onError);
  let ready: Session | undefined;
  let states = new Map<string, EntityState>();
  let problem: Problem | undefined = 'socketUrl' in endpoint ? undefined : endpoint;
  let locale: ReturnType<HomeAssistant['locale']>;
  let language: string | undefined;
  let version: string | undefined;

  function report(found: Problem): void {
    const isNew = !isDeepStrictEqual(found, problem);
    problem = found;
    if (isNew) problemListeners.tell(found);
  }

  async function readConfig(session: Session): Promise<{ isRunning: boolean }> {
    const config = Object(await session.request({ type: 'get_config' }, timing.replyMs));
    const { state, time_zone, currency } = config;
    if (typeof config.language === 'string') language = config.language;
    if (typeof time_zone === 'string') locale = { timeZone: time_zone, currency: String(currency ?? '') };
    return { isRunning: !NOT_RUNNING_STATES.includes(state) };
  }

  function becomeReady(session: Session, snapshot: StateChanges): void {
    const before = states;
    states = new Map();
    applyChanges(states, snapshot);
    [ready, problem, version] = [session, undefined, session.version];
    readyListeners.tell();
    for (const entityId of new Set([...before.keys(), ...states.keys()])) {
      if (!isDeepStrictEqual(before.get(entityId), states.get(entityId))) stateListeners.tell(entityId);
    }
  }

  async function follow(session: Session, address: string): Promise<void> {
    // While it starts, entities that are merely late would look missing.
    while (!(await readConfig(session)).isRunning) {
      report(warning('ha/home-assistant-starting', { address }));
      await sleep(timing.firstRetryMs, undefined, { signal: closing.signal });
    }
    const configUpdates = { type: 'subscribe_events', event_type: 'core_config_updated' };
    session.subscribe(configUpdates, () => readConfig(session).catch(session.end)).catch(() => {});
    await session.subscribe<StateChanges>({ type: 'subscribe_entities' }, (changes) => {
      if (closing.signal.aborted) return;
      if (ready !== session) becomeReady(session, changes);
      else for (const entityId of applyChanges(states, changes)) stateListeners.tell(entityId);
    });
  }

  async function use(session: Session, address: string): Promise<void> {
    await follow(session, address).catch(session.end);
    await session.ended;
    if (closing.signal.aborted) return;
    const wasReady = ready !== undefined;
    ready = undefined;
    report(connectionLost(address));
    if (wasReady) readyListeners.tell();
  }

  async function request(message: Message, timeoutMs: number): Promise<unknown> {
    if (!ready) throw notConnected();
    return ready.request(message, timeoutMs);
  }

  async function callAction(call: ActionCall): Promise<ActionResult> {
    const timeoutMs = call.returnsResponse || call.isSlow ? timing.slowReplyMs : timing.replyMs;
    const { context, response } = Object(await request(actionMessage(call), timeoutMs));
    const contextId = String(context?.id ?? '');
    return call.returnsResponse ? { contextId, response } : { contextId };
  }

  if ('socketUrl' in endpoint) {
    keepConnected(endpoint, timing, closing.signal, { use: (session) => use(session, endpoint.address), report }).catch(
      (error) => closing.signal.aborted || onError(error),
    );
  }

  return {
    isReady: () => ready !== undefined,
    problem: () => problem,
    onProblem: problemListeners.add,
    onReadyChange: readyListeners.add,
    locale: () => locale,
    language: () => language,
    version: () => version,
    state: (entityId) => ready && states.get(entityId),
    allStates: () => (ready ? [...states.values()] : []),
    onAnyState: stateListeners.add,
    onState: (entityId, listener) =>
      stateListeners.add((changedId) => changedId === entityId && listener(states.get(entityId))),
    callAction,
    command: (message) => request(message, timing.slowReplyMs),
    fireEvent(type, data) {
      request({ type: 'fire_event', event_type: type, event_data: data }, timing.replyMs).catch(() => {});
    },
    close() {
      ready = undefined;
      closing.abort();
    },
  };
}
