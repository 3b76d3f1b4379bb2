import type { QueueRule } from '../market/terms';
import { type Impatience, impatienceFor, waitingWorth } from './impatience';
import type { Choice, Subproblem } from './subproblem';

/** How a home's divisible load may wait. */
export interface Flexibility {
  homeId: string;
  /** Infinite for the paper's homes, which have no deadline. */
  maxDelayHours: number;
  maxKw: number;
  /** α (3), in money per kWh². A larger one minds waiting more. Default 0. */
  discomfort?: number;
  /** β (2): the part of the elastic load that may be put off in the long run. Default 1. */
  deferrableShare?: number;
  /** ε (18), per slot. Once given, R follows (18) to the letter. Default: from the deadline. */
  impatiencePerSlotKwh?: number;
  /** R(0). Default: from the price range, or 0 where ε is given. */
  initialImpatienceKwh?: number;
  /** What is not served at once is dropped: the paper's load-shedding baseline. */
  isShedding?: boolean;
}

/** Load that arrived in one slot and still waits. */
export interface Parcel {
  arrivedMs: number;
  kwh: number;
}

export interface HomeQueues {
  /** Q (4), oldest first. */
  backlog: Parcel[];
  /** R (18). Absent until it starts from R(0). */
  impatienceKwh?: number | undefined;
  /** H (19). */
  serviceDebt: number;
  /** Load that has come faster than the power limit can serve it, now and at its worst. */
  burstKwh: number;
  worstBurstKwh: number;
}

export const NEGLIGIBLE_KWH = 1e-9;
const MAX_PARCELS = 2500;

export function createQueues(): HomeQueues {
  return { backlog: [], serviceDebt: 0, burstKwh: 0, worstBurstKwh: 0 };
}

export function backlogKwhOf({ backlog }: HomeQueues): number {
  return backlog.reduce((total, { kwh }) => total + kwh, 0);
}

function impatienceOf(flexibility: Flexibility, rule: QueueRule, slotHours: number): Impatience {
  const { impatiencePerSlotKwh, initialImpatienceKwh } = flexibility;
  if (impatiencePerSlotKwh !== undefined) {
    return { startKwh: initialImpatienceKwh ?? 0, growthKwhPerHour: impatiencePerSlotKwh / slotHours };
  }
  const derived = impatienceFor(rule, flexibility.maxDelayHours);
  return { ...derived, startKwh: initialImpatienceKwh ?? derived.startKwh };
}

/** The queues as prices, for the subproblem. */
export function worthsOf(
  queues: HomeQueues,
  flexibility: Flexibility,
  { rule, slotHours, freshKwh }: { rule: QueueRule; slotHours: number; freshKwh: number },
): Pick<Subproblem, 'freshWorth' | 'backlogWorth'> {
  const { startKwh } = impatienceOf(flexibility, rule, slotHours);
  const backlogKwh = backlogKwhOf(queues);
  const debtKwh = freshKwh > NEGLIGIBLE_KWH ? queues.serviceDebt / freshKwh : 0;
  // Without R(0), fresh load would wait a slot even at the lowest price there is.
  const headStartKwh = flexibility.impatiencePerSlotKwh === undefined && !flexibility.isShedding ? startKwh : 0;
  return {
    freshWorth: waitingWorth(rule, backlogKwh, debtKwh + headStartKwh),
    backlogWorth: waitingWorth(rule, backlogKwh, queues.impatienceKwh ?? startKwh),
  };
}

/** Takes energy from the oldest parcels, and returns what it took. */
export function takeOldest(backlog: Parcel[], kwh: number): Parcel[] {
  const taken: Parcel[] = [];
  let leftKwh = kwh;
  for (let oldest = backlog[0]; oldest && leftKwh > NEGLIGIBLE_KWH; oldest = backlog[0]) {
    const partKwh = Math.min(oldest.kwh, leftKwh);
    taken.push({ arrivedMs: oldest.arrivedMs, kwh: partKwh });
    leftKwh -= partKwh;
    oldest.kwh -= partKwh;
    if (oldest.kwh <= NEGLIGIBLE_KWH) backlog.shift();
  }
  return taken;
}

function enqueue(backlog: Parcel[], parcel: Parcel): void {
  if (backlog.length < MAX_PARCELS) backlog.push(parcel);
  else (backlog.at(-1) as Parcel).kwh += parcel.kwh;
}

/** Steps Q (4), R (18) and H (19). Returns the parts of the backlog that were served. */
export function advanceQueues(
  queues: HomeQueues,
  flexibility: Flexibility,
  { rule, slotHours, fresh }: { rule: QueueRule; slotHours: number; fresh: Parcel },
  choice: Pick<Choice, 'freshKwh' | 'backlogKwh'>,
): Parcel[] {
  const { startKwh, growthKwhPerHour } = impatienceOf(flexibility, rule, slotHours);
  const growthKwh = queues.backlog.length > 0 ? growthKwhPerHour * slotHours : 0;
  const served = takeOldest(queues.backlog, choice.backlogKwh);
  const impatienceKwh = (queues.impatienceKwh ?? startKwh) - choice.backlogKwh + growthKwh;
  if (flexibility.impatiencePerSlotKwh !== undefined) queues.impatienceKwh = Math.max(0, impatienceKwh);
  // A derived ε outgrows what is served, so R starts afresh with each backlog or nothing would wait again.
  else queues.impatienceKwh = queues.backlog.length > 0 ? Math.max(startKwh, impatienceKwh) : undefined;

  const deferredKwh = fresh.kwh - choice.freshKwh;
  const isDeferring = deferredKwh > NEGLIGIBLE_KWH;
  if (isDeferring && !flexibility.isShedding) enqueue(queues.backlog, { arrivedMs: fresh.arrivedMs, kwh: deferredKwh });
  const debtLeft = Math.max(0, queues.serviceDebt - (flexibility.deferrableShare ?? 1));
  queues.serviceDebt = debtLeft + (isDeferring ? deferredKwh / fresh.kwh : 0);
  queues.burstKwh = Math.max(0, queues.burstKwh + fresh.kwh - flexibility.maxKw * slotHours);
  queues.worstBurstKwh = Math.max(queues.worstBurstKwh, queues.burstKwh);
  return served;
}
