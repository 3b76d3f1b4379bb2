import { failure, InputError, type Problem, warning } from '../common/explanation';
import { DAY_MS, MINUTE_MS } from '../common/time';
import { readEntity } from '../platform/home-assistant/entity';
import type { EntityState } from '../platform/home-assistant/home-assistant';
import { guarded } from '../platform/services/callbacks';
import type { ServiceContext } from '../platform/services/service';
import { isFrozen, unchangedSinceMs } from './logic/price-age';
import { covers } from './logic/price-format';
import type { Rate } from './logic/price-rows';
import type { PriceLayout } from './logic/price-scale';
import { comingRates, currentRate, formatFault, validUntilMs } from './logic/read-prices';
import { siblingsOf } from './price-actions';
import { createPriceFetcher } from './price-fetcher';
import type { RateBook } from './rate-book';

/** A polled sensor shows a new slot's price a little late. */
const LATE_UPDATE_MS = 5 * MINUTE_MS;

export interface EntityFeed {
  /** Brings the book up to date. Cheap when nothing has changed. */
  refresh(): void;
  problem(): Problem | undefined;
  close(): void;
}

interface FeedOptions {
  entityId: string;
  label: string;
  /** A flat export price is the rule, so nothing is said when it has no coming ones. */
  isExport?: boolean;
  book: RateBook;
  timeZone(): string;
}

function unreadable(error: unknown): Problem {
  if (!(error instanceof InputError)) throw error;
  return failure('tariff/unknown-price-format', { message: error.message });
}

/** Fills a book from one entity, from its siblings, and from its integration's action. */
export function openEntityFeed(
  context: ServiceContext,
  { entityId, label, isExport, book, timeZone }: FeedOptions,
): EntityFeed {
  const { homeAssistant, host } = context;
  const entityIds = siblingsOf(entityId);
  const layouts: (PriceLayout | undefined)[] = [];
  /** The states whose lists were last read. A list is parsed once, however often it is looked at. */
  let seen: (EntityState | undefined)[] = [];
  let listed: Rate[] = [];
  let hasList = false;
  let currentSource: EntityState | undefined;
  let currentUntilMs = 0;
  let isExpired = false;
  let isFlat = false;
  let formatProblem: Problem | undefined;
  const fetcher = createPriceFetcher(context, timeZone, (rates) => {
    book.add(rates);
    currentUntilMs = 0;
  });

  function readLists(states: (EntityState | undefined)[], nowMs: number): void {
    const found = states.map((state, index) => state && comingRates(state, nowMs, timeZone(), layouts[index]));
    for (const [index, list] of found.entries()) {
      layouts[index] = list?.layout ?? layouts[index];
      book.add(list?.rates ?? []);
    }
    listed = found.flatMap((list) => list?.rates ?? []).sort((a, b) => a.startMs - b.startMs);
    hasList = found.some((list) => list !== undefined);
    // The state of an entity with a list may be an average, unless that list was found by its agreeing with the state.
    currentSource = states.find((state, index) => state && (!found[index] || found[index].layout));
    const fault = states[0] && !hasList ? formatFault(states[0], nowMs, timeZone()) : undefined;
    formatProblem = fault && unreadable(fault);
  }

  function readCurrentPrice(nowMs: number): void {
    if (nowMs < currentUntilMs) return;
    isExpired = false;
    if (!currentSource) return;
    // Amber's list is a forecast, which the running price overrules. Any other list is surer than a sensor's state.
    const isListed = !('channel_type' in currentSource.attributes) && covers(listed, nowMs);
    if (isListed || fetcher.isPublished(nowMs)) return;
    const rate = currentRate(currentSource, nowMs, timeZone());
    isExpired = rate
      ? isFrozen(book.rates(), rate.price, nowMs)
      : nowMs - LATE_UPDATE_MS >= (validUntilMs(currentSource, timeZone()) ?? nowMs);
    if (!rate) return;
    currentUntilMs = rate.endMs;
    if (!isExpired) book.add([rate]);
    isFlat = nowMs - (unchangedSinceMs(book.rates(), rate.price) ?? nowMs) >= DAY_MS;
  }

  function refresh(): void {
    const states = entityIds.map((id) => homeAssistant?.state(id));
    const nowMs = host.clock.nowMs();
    try {
      if (states.some((state, index) => state !== seen[index])) {
        seen = states;
        currentSource = undefined;
        currentUntilMs = 0;
        readLists(states, nowMs);
      }
      readCurrentPrice(nowMs);
    } catch (error) {
      formatProblem = unreadable(error);
    }
    book.setExpired(isExpired);
    if (states[0] && !hasList) fetcher.fetchIfDue(states[0]);
  }

  function comingPricesProblem(): Problem | undefined {
    if (isExpired) return failure('tariff/price-expired', { entityId });
    if (hasList) return undefined;
    // A price that is typed in, or has not moved for a day, has no coming ones to miss.
    const isMissing = fetcher.hasAction() === false && !isFlat && entityId.startsWith('sensor.') && !isExport;
    return isMissing ? warning('tariff/no-coming-prices', { entityId }) : fetcher.problem();
  }

  const undos = entityIds.map((id) => homeAssistant?.onState(id, guarded(context, refresh)));
  return {
    refresh,
    problem() {
      const { problem } = readEntity(context, entityId, label);
      // An entity whose prices come by an action need not show one itself.
      const mayFetch = fetcher.hasPrices() || (entityId.startsWith('calendar.') && fetcher.hasAction() !== false);
      // Octopus's events are "unknown" until they first fire, which says nothing about their lists.
      return (
        (mayFetch ? undefined : formatProblem) ?? (hasList && seen[0] ? undefined : problem) ?? comingPricesProblem()
      );
    },
    close() {
      for (const undo of undos) undo?.();
    },
  };
}
