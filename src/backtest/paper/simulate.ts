import { sum } from '../../common/numbers';
import { HOUR_MS } from '../../common/time';
import { storedChangeFor } from '../../planning/battery/moves';
import { queueRuleFor } from '../../planning/lyapunov/battery-queue';
import { backlogKwhOf } from '../../planning/lyapunov/queues';
import { createMarket, openRound } from '../../planning/market/coordinator';
import { createQueues, type Flexibility, type Service } from '../../planning/market/household';
import type { BatterySpec, MarketSettings, QueueRule, Terms } from '../../planning/market/terms';
import { gridCost } from '../../tariff/logic/price-slot';
import type { Decision, Member, Method } from './methods';
import { batteryOf, type Community, type Home, type HomeSlot, START_MS, TIME_ZONE, type Tuning } from './setting';

/** `planned` needs a deadline and a power limit. The first is the paper's longest delay, the second is assumed. */
export const PLANNED_WAIT = { maxDelayHours: 11, maxKw: 10 };
/** Crumbs left by rounding would otherwise set the record. */
const CRUMB_KWH = 1e-6;

/** What one home did over a run. */
export interface HomeRecord {
  home: Home;
  /** ε. */
  impatiencePerSlotKwh: number;
  /** Behind one meter, the site's cost and curtailment are spread evenly. */
  energyCost: number;
  curtailedKwh: number;
  discomfortCost: number;
  servedKwh: number;
  /** Not served at once: queued or shed. */
  deferredKwh: number;
  waitedKwh: number;
  waitedKwhHours: number;
  /** Counts what still waits at the end, too. */
  longestWaitHours: number;
  stillWaitingKwh: number;
  chargedKwh: number;
  dischargedKwh: number;
  /** R_min (29). */
  lowestImpatienceKwh: number;
  /** d₂ max (25). */
  mostBacklogServedKwh: number;
}

export interface Run {
  community: Community;
  battery: BatterySpec;
  rule: QueueRule;
  records: HomeRecord[];
  /** At the end of each slot. */
  storedKwh: Float64Array;
}

function recordOf(home: Home, tuning: Tuning): HomeRecord {
  const meanElasticKwh = sum(home.slots.map(({ flexibleKwh }) => flexibleKwh)) / home.slots.length;
  return {
    home,
    impatiencePerSlotKwh: tuning.impatiencePerSlotKwh === 'mean' ? meanElasticKwh : tuning.impatiencePerSlotKwh,
    energyCost: 0,
    curtailedKwh: 0,
    discomfortCost: 0,
    servedKwh: 0,
    deferredKwh: 0,
    waitedKwh: 0,
    waitedKwhHours: 0,
    longestWaitHours: 0,
    stillWaitingKwh: 0,
    chargedKwh: 0,
    dischargedKwh: 0,
    lowestImpatienceKwh: tuning.initialImpatienceKwh,
    mostBacklogServedKwh: 0,
  };
}

function flexibilityOf(method: Method, tuning: Tuning, record: HomeRecord, slot: HomeSlot): Flexibility | undefined {
  const { id: homeId, deferrableShare } = record.home;
  if (method.elasticLoad === 'firm') return undefined;
  if (method.elasticLoad === 'deadline') return { homeId, ...PLANNED_WAIT };
  return {
    homeId,
    maxDelayHours: Number.POSITIVE_INFINITY,
    maxKw: Number.POSITIVE_INFINITY,
    discomfort: slot.discomfort,
    deferrableShare,
    impatiencePerSlotKwh: record.impatiencePerSlotKwh,
    initialImpatienceKwh: tuning.initialImpatienceKwh,
    isShedding: method.elasticLoad === 'shed',
  };
}

function noteService(record: HomeRecord, demand: HomeSlot, { servedKwh, waited }: Service, nowMs: number): void {
  let backlogKwh = 0;
  for (const { arrivedMs, kwh } of waited) {
    const hours = (nowMs - arrivedMs) / HOUR_MS;
    backlogKwh += kwh;
    record.waitedKwhHours += kwh * hours;
    if (kwh > CRUMB_KWH) record.longestWaitHours = Math.max(record.longestWaitHours, hours);
  }
  const deferredKwh = Math.max(0, demand.firmKwh + demand.flexibleKwh + backlogKwh - servedKwh);
  record.servedKwh += servedKwh;
  record.deferredKwh += deferredKwh;
  record.discomfortCost += demand.discomfort * deferredKwh ** 2;
  record.waitedKwh += backlogKwh;
  record.mostBacklogServedKwh = Math.max(record.mostBacklogServedKwh, backlogKwh);
}

function noteSlot(records: HomeRecord[], method: Method, terms: Terms, index: number, decision: Decision): void {
  const ownGridKwh = records.map((record, position) => {
    const demand = record.home.slots[index] as HomeSlot;
    const service = decision.services[position] as Service;
    const batteryKwh = decision.batteryKwh[position] as number;
    noteService(record, demand, service, terms.slot.startMs);
    record.chargedKwh += Math.max(0, batteryKwh);
    record.dischargedKwh += Math.max(0, -batteryKwh);
    return service.servedKwh - demand.pvKwh + batteryKwh;
  });
  const meanGridKwh = sum(ownGridKwh) / records.length;
  records.forEach((record, position) => {
    const gridKwh = method.isNetted ? meanGridKwh : (ownGridKwh[position] as number);
    record.energyCost += gridCost(terms, gridKwh);
    record.curtailedKwh += Math.max(0, -gridKwh);
  });
}

function noteQueues(record: HomeRecord, { queues }: Member, nowMs: number): void {
  const oldest = queues.backlog.find(({ kwh }) => kwh > CRUMB_KWH);
  if (oldest) record.longestWaitHours = Math.max(record.longestWaitHours, (nowMs - oldest.arrivedMs) / HOUR_MS);
  record.lowestImpatienceKwh = Math.min(record.lowestImpatienceKwh, queues.impatienceKwh ?? Number.POSITIVE_INFINITY);
  record.stillWaitingKwh = backlogKwhOf(queues);
}

/** Plays the community hour by hour. The coordinator's offer and the homes' queues are those of the nodes. */
export function simulate(community: Community, method: Method, tuning: Tuning): Run {
  const { homes, slotCount, prices, priceRange } = community;
  const { strategy, sharing } = method;
  const battery = batteryOf(tuning);
  const settings: MarketSettings = { strategy, sharing, timeZone: TIME_ZONE, battery, priceRange };
  const outlookHours = method.elasticLoad === 'deadline' ? PLANNED_WAIT.maxDelayHours : 0;
  const market = createMarket();
  const players = homes.map((home) => ({ record: recordOf(home, tuning), queues: createQueues() }));
  const records = players.map(({ record }) => record);
  const levelsKwh = new Float64Array(slotCount);
  let storedKwh = battery.reserveKwh;
  for (let index = 0; index < slotCount; index++) {
    const slot = { startMs: START_MS + index * HOUR_MS, endMs: START_MS + (index + 1) * HOUR_MS };
    const round = openRound(market, settings, { slot, prices, storedKwh, memberCount: homes.length, outlookHours });
    if (method.trustsBound && round.terms.battery) {
      round.terms.battery = { ...round.terms.battery, chargeKwh: battery.chargeKw, dischargeKwh: battery.dischargeKw };
    }
    const members = players.map(({ record, queues }): Member => {
      const demand = record.home.slots[index] as HomeSlot;
      return { id: record.home.id, queues, demand, flexibility: flexibilityOf(method, tuning, record, demand) };
    });
    const decision = method.decide(market, round, members);
    noteSlot(records, method, round.terms, index, decision);
    for (const [position, record] of records.entries()) noteQueues(record, members[position] as Member, slot.startMs);
    storedKwh += sum(decision.batteryKwh.map((kwh) => storedChangeFor(battery, kwh)));
    levelsKwh[index] = storedKwh;
  }
  return { community, battery, rule: queueRuleFor(settings, priceRange, 1), records, storedKwh: levelsKwh };
}
