// The production agents, wired to each other by plain calls in place of a broker and a clock.

import type { SlotFacts } from '../billing/logic/facts';
import { createHousehold, type HouseholdEvent, type HouseholdState, stepHousehold } from '../household/logic/agent';
import type { Round } from '../planning/market/coordinator';
import type { Demand } from '../planning/market/household';
import { createCoordinator, stepCoordinator } from '../sharing/logic/agent';
import type { CoordinatorEvent, CoordinatorState, SlotMeasurement, SlotOpening } from '../sharing/logic/state';
import type { Scenario } from './scenario';

const INSTANCE = 'backtest';
const REPLY_MS = 1000;

interface Home {
  id: string;
  agent: HouseholdState;
  demand: Demand;
  servedKwh: number;
  importKwh: number;
  exportKwh: number;
}

export interface Neighbourhood {
  coordinator: CoordinatorState;
  homes: Map<string, Home>;
  /** What the coordinator has handed to the accounts. */
  booked?: SlotFacts | undefined;
}

function tellCoordinator(neighbourhood: Neighbourhood, event: CoordinatorEvent, nowMs: number): void {
  const { coordinator, homes } = neighbourhood;
  for (const effect of stepCoordinator(coordinator, event, nowMs)) {
    if (effect.type === 'offer') {
      for (const home of homes.values()) {
        tellHome(neighbourhood, home, { type: 'offer', message: effect.message, demand: home.demand }, nowMs);
      }
    } else if (effect.type === 'grant') {
      tellHome(neighbourhood, homes.get(effect.homeId) as Home, { type: 'grant', message: effect.message }, nowMs);
    } else if (effect.type === 'book') neighbourhood.booked = effect.facts;
  }
}

function tellHome(neighbourhood: Neighbourhood, home: Home, event: HouseholdEvent, nowMs: number): void {
  const homeId = home.id;
  for (const effect of stepHousehold(home.agent, event, nowMs)) {
    if (effect.type === 'serve') home.servedKwh = effect.servedKwh;
    else if (effect.type === 'request')
      tellCoordinator(neighbourhood, { type: 'request', homeId, message: effect.message }, nowMs);
    else tellCoordinator(neighbourhood, { type: 'report', homeId, message: effect.message }, nowMs);
  }
}

/** Rounding the totals, not each slot's energy, keeps the rounding from adding up. */
function readMeters(neighbourhood: Neighbourhood, atMs: number): void {
  for (const home of neighbourhood.homes.values()) {
    const importWh = Math.round(home.importKwh * 1000);
    const exportWh = Math.round(home.exportKwh * 1000);
    tellHome(neighbourhood, home, { type: 'reading', reading: { meterId: INSTANCE, atMs, importWh, exportWh } }, atMs);
  }
}

export function createNeighbourhood(scenario: Scenario): Neighbourhood {
  const { startMs, flexible } = scenario;
  const coordinator = createCoordinator({
    instance: INSTANCE,
    sinceMs: startMs,
    replyMs: REPLY_MS,
    maxHomeKw: Number.POSITIVE_INFINITY,
    outlookHours: flexible?.maxDelayHours ?? 0,
  });
  const homes = scenario.homes.map(({ id }): [string, Home] => {
    const agent = createHousehold({
      instance: INSTANCE,
      replyMs: REPLY_MS,
      flexibility: flexible && { homeId: id, ...flexible },
    });
    const demand = { firmKwh: 0, pvKwh: 0, flexibleKwh: 0, optionalKwh: 0 };
    return [id, { id, agent, demand, servedKwh: 0, importKwh: 0, exportKwh: 0 }];
  });
  const neighbourhood = { coordinator, homes: new Map(homes) };
  tellCoordinator(neighbourhood, { type: 'members', members: scenario.homes }, startMs);
  readMeters(neighbourhood, startMs);
  return neighbourhood;
}

/** Offer, request and grant, on each home's `demand`. Afterwards each home's `servedKwh` is set. */
export function holdRound(neighbourhood: Neighbourhood, opening: SlotOpening): Round {
  const { startMs } = opening.slot;
  tellCoordinator(neighbourhood, { type: 'slot-opened', ...opening }, startMs);
  const { open } = neighbourhood.coordinator;
  if (open?.grants.size !== neighbourhood.homes.size) {
    throw new Error(`The coordinator did not answer every home at ${new Date(startMs).toISOString()}.`);
  }
  return open.round;
}

/** The homes report their meters, and the slot is learned from and booked. */
export function closeRound(neighbourhood: Neighbourhood, measured: SlotMeasurement, endMs: number): SlotFacts {
  for (const home of neighbourhood.homes.values()) {
    const netKwh = home.servedKwh - home.demand.pvKwh;
    if (netKwh > 0) home.importKwh += netKwh;
    else home.exportKwh -= netKwh;
  }
  tellCoordinator(neighbourhood, { type: 'slot-ended', measured }, endMs);
  readMeters(neighbourhood, endMs);
  const { booked } = neighbourhood;
  if (booked?.slot.endMs !== endMs) throw new Error(`The slot until ${new Date(endMs).toISOString()} was not booked.`);
  return booked;
}
