import { failure, InputError, messageOf, type Problem, warning } from '../common/explanation';
import { MINUTE_MS } from '../common/time';
import { readEntity } from '../platform/home-assistant/entity';
import type { EntityState, HomeAssistant } from '../platform/home-assistant/home-assistant';
import { guarded } from '../platform/services/callbacks';
import type { ServiceContext } from '../platform/services/service';
import type { Rate } from './logic/price-rows';
import { rowsTouching } from './logic/rate-series';
import { currentRate, formatFault, listedRates, ratesOfResponse } from './logic/read-prices';
import { type Origin, originOf, PRICE_ACTIONS, siblingsOf } from './price-actions';
import type { RateBook } from './rate-book';

const RETRY_MS = 5 * MINUTE_MS;

export interface EntityFeed {
  /** Brings the book up to date. Cheap when nothing has changed. */
  refresh(): void;
  problem(): Problem | undefined;
  close(): void;
}

interface FeedOptions {
  entityId: string;
  label: string;
  book: RateBook;
  timeZone(): string;
}

function unreadable(error: unknown): Problem {
  if (!(error instanceof InputError)) throw error;
  return failure('tariff/unknown-price-format', { message: error.message });
}

/** Fills a book from one entity, from its siblings, and from its integration's action. */
export function openEntityFeed(context: ServiceContext, { entityId, label, book, timeZone }: FeedOptions): EntityFeed {
  const { homeAssistant, host } = context;
  const entityIds = siblingsOf(entityId);
  /** The states whose lists were last read. A list is parsed once, however often it is looked at. */
  let seen: (EntityState | undefined)[] = [];
  let listed: Rate[] = [];
  let currentSource: EntityState | undefined;
  let currentUntilMs = 0;
  let hasList = false;
  let fetched: Rate[] = [];
  let origin: Origin | undefined;
  let nextFetchMs = 0;
  let formatProblem: Problem | undefined;
  let fetchProblem: Problem | undefined;
  let isClosed = false;

  const covers = (rates: Rate[], timeMs: number): boolean =>
    rowsTouching(rates, { startMs: timeMs, endMs: timeMs + 1 }).length > 0;

  function readLists(states: (EntityState | undefined)[]): void {
    const lists = states.map((state) => state && listedRates(state, timeZone()));
    listed = lists.flatMap((list) => list ?? []).sort((a, b) => a.startMs - b.startMs);
    hasList = lists.some((list) => list !== undefined);
    for (const list of lists) book.add(list ?? []);
    // The state of an entity with a list may be an average or a forecast, so it never counts as the current price.
    currentSource = states.find((state, index) => state && !lists[index]);
    const fault = states[0] && !hasList ? formatFault(states[0]) : undefined;
    formatProblem = fault && unreadable(fault);
  }

  function readCurrentPrice(nowMs: number): void {
    if (!currentSource || nowMs < currentUntilMs) return;
    const rate = currentRate(currentSource, nowMs, timeZone());
    // Amber's list is a forecast, which the running price overrules. Any other list is surer than a sensor's state.
    const isOverruled =
      !('channel_type' in currentSource.attributes) && (covers(listed, nowMs) || covers(fetched, nowMs));
    if (!rate || isOverruled) return;
    book.add([rate]);
    currentUntilMs = rate.endMs;
  }

  async function fetchPrices(connection: HomeAssistant, state: EntityState): Promise<void> {
    origin ??= await originOf(connection, entityId);
    const action = PRICE_ACTIONS.get(origin.platform);
    const nowMs = host.clock.nowMs();
    let lastError: unknown;
    for (const call of action?.calls(origin, nowMs, (timeMs) => covers(fetched, timeMs)) ?? []) {
      try {
        const { response } = await connection.callAction({ ...call, returnsResponse: true });
        if (isClosed) return;
        // The registry's id names Nord Pool's area even after the entity was renamed.
        const named = { ...state, entity_id: `${entityId} ${origin.unique_id ?? ''}` };
        const rates = ratesOfResponse(response, named, timeZone());
        fetched = [...fetched.filter(({ endMs }) => endMs > nowMs && endMs <= (rates[0]?.startMs ?? endMs)), ...rates];
        book.add(rates);
      } catch (error) {
        lastError = error;
      }
    }
    currentUntilMs = 0;
    // Some releases answer with an error until tomorrow's prices are out.
    if (lastError !== undefined && !covers(fetched, nowMs + 60 * MINUTE_MS)) throw lastError;
    nextFetchMs = nowMs + (action?.everyMs ?? Number.POSITIVE_INFINITY);
  }

  function fetchIfDue(state: EntityState | undefined): void {
    if (hasList) fetchProblem = undefined;
    if (!homeAssistant || !state || hasList || host.clock.nowMs() < nextFetchMs) return;
    nextFetchMs = Number.POSITIVE_INFINITY;
    fetchPrices(homeAssistant, state).then(
      () => {
        fetchProblem = undefined;
      },
      (error) => {
        fetchProblem = warning('tariff/prices-not-fetched', { entityId, message: messageOf(error) });
        nextFetchMs = host.clock.nowMs() + RETRY_MS;
      },
    );
  }

  function refresh(): void {
    const states = entityIds.map((id) => homeAssistant?.state(id));
    try {
      if (states.some((state, index) => state !== seen[index])) {
        seen = states;
        currentSource = undefined;
        currentUntilMs = 0;
        readLists(states);
      }
      readCurrentPrice(host.clock.nowMs());
    } catch (error) {
      formatProblem = unreadable(error);
    }
    fetchIfDue(states[0]);
  }

  const undos = entityIds.map((id) => homeAssistant?.onState(id, guarded(context, refresh)));
  return {
    refresh,
    problem() {
      const { problem } = readEntity(context, entityId, label);
      // Octopus's events are "unknown" until they first fire, which says nothing about their lists.
      return formatProblem ?? (hasList && seen[0] ? undefined : problem) ?? fetchProblem;
    },
    close() {
      isClosed = true;
      for (const undo of undos) undo?.();
    },
  };
}
