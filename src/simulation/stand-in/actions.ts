import type { Clock } from '../../platform/clock/clock';
import { type ActionCall, type ActionResult, HomeAssistantError } from '../../platform/home-assistant/home-assistant';
import type { Actor, Context, Entities } from './entities';

/** What it returns is the action's response. It refuses a call by throwing. */
export type ActionHandler = (call: ActionCall, context: Context) => unknown;
export type Responds = 'never' | 'optionally' | 'always';
export type LoggedCall = ActionCall & { timeMs: number };

export interface Actions {
  /** The latest calls, oldest first, also those that were refused. */
  calls: LoggedCall[];
  /** Adds an action, or replaces one. */
  onAction(action: string, handler: ActionHandler, responds?: Responds): void;
  runAction(call: ActionCall, actor?: Actor): Promise<ActionResult>;
}

const LOG_LENGTH = 20_000;

export function appendBounded<Entry>(log: Entry[], entry: Entry): void {
  if (log.push(entry) > LOG_LENGTH) log.splice(0, LOG_LENGTH / 2);
}

export function createActions(clock: Clock, entities: Entities): Actions {
  const handlers = new Map<string, { handler: ActionHandler; responds: Responds }>();
  const calls: LoggedCall[] = [];
  return {
    calls,
    onAction(action, handler, responds = 'never') {
      handlers.set(action, { handler, responds });
    },
    async runAction(call, actor = 'person') {
      appendBounded(calls, { ...call, timeMs: clock.nowMs() });
      const known = handlers.get(call.action);
      if (!known) throw new HomeAssistantError('not_found', `Service ${call.action} not found.`);
      if (known.responds === (call.returnsResponse ? 'never' : 'always')) {
        throw new HomeAssistantError('service_validation_error', `${call.action} ${known.responds} gives a response.`);
      }
      const context = entities.newContext(actor);
      const entityId = call.entityId ?? (call.data?.entity_id as string | undefined);
      const response = await known.handler({ ...call, entityId }, context);
      return call.returnsResponse ? { contextId: context.id, response } : { contextId: context.id };
    },
  };
}
