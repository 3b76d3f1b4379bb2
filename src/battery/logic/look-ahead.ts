// The cheapest sequence of modes over the next hours, when each write has a price.

import { clamp, mean } from '../../common/numbers';
import { HOUR_MS, hoursOf } from '../../common/time';
import { laterCost, moveCost, storedChangeFor } from '../../planning/battery/moves';
import { prepareStage, type Stage } from '../../planning/battery/stage';
import type { Round } from '../../planning/market/coordinator';
import type { Moment } from '../../planning/market/dispatch';
import type { BatterySpec } from '../../planning/market/terms';
import type { ModeAndPower } from './governor';

const LOOK_AHEAD_MS = 4 * HOUR_MS;

/** A discharge that would reach the reserve sooner is not begun. */
const SHORTEST_SALE_HOURS = 0.25;
const TIE = 1e-9;

interface Leg {
  stage: Stage;
  hours: number;
  /** What the limits are checked against. */
  siteNetKw: number;
  /** What the whole leg is expected to take. */
  siteNetKwh: number;
}

/** The best way found to end a leg in `setting`. */
interface Path {
  first?: ModeAndPower;
  setting: ModeAndPower;
  storedKwh: number;
  spent: number;
  /** With what all that follows is expected to cost. */
  total: number;
}

export interface PathOptions {
  settings: ModeAndPower[];
  current: ModeAndPower;
  pricePerWrite: number;
  isFit(setting: ModeAndPower, storedKwh: number, siteNetKw: number): boolean;
}

/** What a setting makes the battery do. Charging is positive. */
function flowOf(
  battery: BatterySpec,
  { storedKwh, siteNetKwh, hours }: Moment,
  { mode, powerKw }: ModeAndPower,
): number {
  const followingKwh = mode === 'hold' ? Math.max(0, -siteNetKwh) : -siteNetKwh;
  const wantedKwh = powerKw > 0 ? (mode === 'charge' ? powerKw : -powerKw) * hours : followingKwh;
  const roomKwh = Math.max(0, battery.capacityKwh - storedKwh) / battery.chargeEfficiency;
  const spareKwh = Math.max(0, storedKwh - battery.reserveKwh) * battery.dischargeEfficiency;
  return clamp(
    wantedKwh,
    -Math.min(spareKwh, battery.dischargeKw * hours),
    Math.min(roomKwh, battery.chargeKw * hours),
  );
}

/** A typical inverter takes one write for the mode and one for the power. */
function writesBetween(from: ModeAndPower, to: ModeAndPower): number {
  return Number(from.mode !== to.mode) + Number(from.powerKw !== to.powerKw);
}

function legsOf({ plan, site, terms }: Round, now: Moment): Leg[] {
  const near = plan.filter(({ step }) => step.startMs < terms.slot.endMs + LOOK_AHEAD_MS);
  return near.map(({ step, stage, netsKwh }, index) => {
    const expectedKwh = mean(netsKwh);
    const expectedKw = expectedKwh / hoursOf(step);
    if (index > 0) return { stage, hours: hoursOf(step), siteNetKw: expectedKw, siteNetKwh: expectedKwh };
    // A kettle or a gap in the clouds is soon over, so the present load counts for only half.
    const { hours } = now;
    const siteNetKwh = (now.siteNetKwh + expectedKw * hours) / 2;
    return {
      stage: prepareStage(site, terms, hours, stage.later),
      hours,
      siteNetKw: now.siteNetKwh / hours,
      siteNetKwh,
    };
  });
}

function extend(path: Path, setting: ModeAndPower, leg: Leg, choice: PathOptions): Path | undefined {
  const { stage, hours, siteNetKw, siteNetKwh } = leg;
  const { storedKwh } = path;
  const isNewSale = setting.mode === 'discharge' && path.setting.mode !== 'discharge';
  if (isNewSale && storedKwh - stage.battery.reserveKwh < setting.powerKw * SHORTEST_SALE_HOURS) return undefined;
  if (!choice.isFit(setting, storedKwh, siteNetKw)) return undefined;
  const flowKwh = flowOf(stage.battery, { storedKwh, siteNetKwh, hours }, setting);
  const levelKwh = storedKwh + storedChangeFor(stage.battery, flowKwh);
  const writes = writesBetween(path.setting, setting);
  const total = path.spent + writes * choice.pricePerWrite + moveCost(stage, storedKwh, siteNetKwh, levelKwh);
  return {
    first: path.first ?? setting,
    setting,
    storedKwh: levelKwh,
    spent: total - laterCost(stage, levelKwh),
    total,
  };
}

/**
 * The first setting of that sequence. As in Viterbi's algorithm one path is kept for each setting, and the plan's
 * cost to go makes paths comparable that end on different levels. Ties go to the setting listed first.
 */
export function firstOfCheapestPath(round: Round, moment: Moment, choice: PathOptions): ModeAndPower | undefined {
  const [normal] = choice.settings as [ModeAndPower];
  const withWayBack = (path: Path): number => path.total + writesBetween(path.setting, normal) * choice.pricePerWrite;
  let paths: Path[] = [{ setting: choice.current, storedKwh: moment.storedKwh, spent: 0, total: 0 }];
  for (const leg of legsOf(round, moment)) {
    const next: Path[] = [];
    for (const setting of choice.settings) {
      let best: Path | undefined;
      for (const path of paths) {
        const extended = extend(path, setting, leg, choice);
        if (extended && (!best || extended.total < best.total - TIE)) best = extended;
      }
      if (best) next.push(best);
    }
    if (next.length === 0) break;
    paths = next;
  }
  return paths.reduce((best, path) => (withWayBack(path) < withWayBack(best) - TIE ? path : best)).first;
}
