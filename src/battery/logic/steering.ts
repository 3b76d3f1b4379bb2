// Turns the value of stored energy into a mode. Each change wears the inverter, so it has to earn its write.

import { mean, sum } from '../../common/numbers';
import { HOUR_MS, hoursOf, MINUTE_MS } from '../../common/time';
import type { Round } from '../../planning/market/coordinator';
import { batteryFlowKwh, type Moment } from '../../planning/market/dispatch';
import { priceLevelOf } from '../../planning/market/waiting';
import type { ModeAndPower } from './governor';
import type { BatteryIntent } from './intent';
import { firstOfCheapestPath } from './look-ahead';
import { reasonFor } from './reasons';

/** A write must gain this share of what an hour at full power costs: about a cent for a home's battery. */
const WRITE_PRICE_SHARE = 0.006;
/** Few distinct powers mean few writes. The smallest stands in for a mode that leaves the surplus to the grid. */
const CHARGE_SHARES = [1, 0.5, 0.25, 0.04];
/** Under an export limit a charge takes just the peak, which needs finer steps. */
const PEAK_STEP_SHARE = 0.125;
const PEAK_SHARES = [...CHARGE_SHARES, PEAK_STEP_SHARE, 3 * PEAK_STEP_SHARE];
/** Where the coordinator follows the load for the inverter, it does so in steps of this share of the power. */
const FOLLOWING_SHARE = 0.05;
/** A forced discharge ends this long before it would reach the reserve. */
const STOPPING_HOURS = 0.04;
/** A choice stands for this long while the plan is the same, and load and level move by less than this share. */
const CHOICE_MS = 5 * MINUTE_MS;
const UNCHANGED_SHARE = 0.02;
const LEAST_HOURS = 1 / 60;
/** Long enough to outlast the opening of the next round. */
const GRACE_MS = 5 * MINUTE_MS;

const NORMAL: ModeAndPower = { mode: 'normal', powerKw: 0 };
const HOLD: ModeAndPower = { mode: 'hold', powerKw: 0 };

export interface SteeringInput {
  round: Round;
  nowMs: number;
  storedKwh: number;
  /** All homes together, without the battery. */
  siteNetKw: number;
  seesWholeSite: boolean;
  /** Production is being held back, so the surplus is larger than `siteNetKw` says. */
  isClipping?: boolean;
  /** How many times its usual price a write has, as the day's cap comes closer. */
  writeScarcity?: number;
  previous?: BatteryIntent;
}

/** Whether a setting keeps to the permissions, the reserve, the site's limits and the sharing rule. */
function isFit(round: Round, { mode, powerKw }: ModeAndPower, storedKwh: number, siteNetKw: number): boolean {
  const { battery, importLimitKw, exportLimits } = round.site;
  const spareKwh = storedKwh - battery.reserveKwh;
  // Over the limit nothing follows the load as fast as the inverter itself.
  if (siteNetKw > importLimitKw) return mode === 'normal';
  if (mode === 'normal') return spareKwh <= 0 || Math.min(siteNetKw, battery.dischargeKw) <= round.drawLimitKw;
  if (mode === 'hold') return true;
  if (mode === 'charge') return siteNetKw + powerKw <= (battery.mayChargeFromGrid ? importLimitKw : 0);
  if (exportLimits && powerKw - siteNetKw > exportLimits.gridKw) return false;
  return powerKw <= round.drawLimitKw && spareKwh > powerKw * STOPPING_HOURS;
}

/** For an inverter that follows the site's load by itself, so that only exceptions need a write. */
function chooseException(
  { round, siteNetKw, previous, writeScarcity = 1 }: SteeringInput,
  moment: Moment,
): ModeAndPower {
  const { plan, terms } = round;
  const { chargeKw, dischargeKw, mayExport } = round.site.battery;
  if (terms.strategy === 'self-consumption') return isFit(round, NORMAL, moment.storedKwh, siteNetKw) ? NORMAL : HOLD;
  const meanPrice = sum(plan.map(({ step }) => Math.abs(step.importPrice))) / plan.length;
  const pricePerWrite =
    writeScarcity * WRITE_PRICE_SHARE * Math.max(meanPrice, priceLevelOf(terms) / 10) * Math.max(chargeKw, dischargeKw);
  // Under a limit it may also take just the room that is left, or carry on with that.
  const stepKw = FOLLOWING_SHARE * chargeKw;
  const roomKw = Math.floor((round.site.importLimitKw - siteNetKw) / stepKw - 0.5) * stepKw;
  const fittedKw = [roomKw, previous?.mode === 'charge' ? previous.powerKw : 0].filter((kw) => kw > 0 && kw < chargeKw);
  const { exportLimits } = round.site;
  const hasPeak = exportLimits && Number.isFinite(Math.min(exportLimits.gridKw, exportLimits.inverterKw));
  const shares = hasPeak ? PEAK_SHARES : CHARGE_SHARES;
  const chargesKw = new Set([...shares.map((share) => share * chargeKw), ...fittedKw]);
  const saleKw = mayExport ? Math.min(dischargeKw, exportLimits?.gridKw ?? dischargeKw) : 0;
  const settings = [
    NORMAL,
    HOLD,
    ...Array.from(chargesKw, (powerKw): ModeAndPower => ({ mode: 'charge', powerKw })),
    ...(saleKw > 0 ? [{ mode: 'discharge', powerKw: saleKw } as const] : []),
  ];
  const choice = { settings, current: previous ?? NORMAL, pricePerWrite, isFit: isFit.bind(undefined, round) };
  return firstOfCheapestPath(round, moment, choice) ?? NORMAL;
}

/** For an inverter that cannot see the site's load: the best flow, never overshot, and changed only by whole steps. */
function followByPower({ round, siteNetKw, previous }: SteeringInput, moment: Moment): ModeAndPower {
  const { battery, importLimitKw } = round.site;
  const bestKw = batteryFlowKwh(round, moment) / moment.hours;
  const [mode, ratedKw] =
    bestKw > 0 ? (['charge', battery.chargeKw] as const) : (['discharge', battery.dischargeKw] as const);
  const stepKw = FOLLOWING_SHARE * ratedKw;
  const steps = Math.abs(bestKw) / stepKw;
  if (siteNetKw > importLimitKw && bestKw < 0) return { mode, powerKw: Math.min(ratedKw, Math.ceil(steps) * stepKw) };
  const shortKw = Math.abs(bestKw) - (previous?.powerKw ?? 0);
  if (previous?.mode === mode && shortKw >= 0 && shortKw < 2 * stepKw) return previous;
  const powerKw = Math.floor(steps + 1e-6) * stepKw;
  return powerKw > 0 ? { mode, powerKw } : HOLD;
}

/** Looking ahead is the dearest part of a tick, and mostly gives the same answer. */
function isStillGood({ round, nowMs, storedKwh, siteNetKw, previous }: SteeringInput): boolean {
  if (!previous?.basis || previous.basis.step !== round.plan[0]) return false;
  const { basis } = previous;
  const { capacityKwh, chargeKw } = round.site.battery;
  return (
    Math.abs(nowMs - basis.atMs) < CHOICE_MS &&
    Math.abs(siteNetKw - basis.siteNetKw) < UNCHANGED_SHARE * chargeKw &&
    Math.abs(storedKwh - basis.storedKwh) < UNCHANGED_SHARE * capacityKwh &&
    isFit(round, previous, storedKwh, siteNetKw)
  );
}

/** While the inverter clips, the surplus is as forecast, or else a step more than the meters show. */
function likelyNetKw({ round, siteNetKw, isClipping }: SteeringInput): number {
  const [running] = round.plan;
  const { chargeKw, mayChargeFromGrid } = round.site.battery;
  if (!isClipping || !running) return siteNetKw;
  const forecastKw = mean(running.netsKwh) / hoursOf(running.step);
  const likelyKw = Math.min(forecastKw, siteNetKw - PEAK_STEP_SHARE * chargeKw);
  // A charge on a wrong guess must not reach into the grid where that is forbidden or limited.
  const isGuessSafe = mayChargeFromGrid && siteNetKw + chargeKw <= round.site.importLimitKw;
  return isGuessSafe || -siteNetKw >= chargeKw ? likelyKw : siteNetKw;
}

/** Call it on every tick with its last answer as `previous`. */
export function chooseIntent(input: SteeringInput): BatteryIntent {
  const { round, nowMs, storedKwh, siteNetKw, seesWholeSite } = input;
  const { slot, battery } = round.terms;
  const hours = Math.max((slot.endMs - nowMs) / HOUR_MS, LEAST_HOURS);
  const choose = seesWholeSite ? chooseException : followByPower;
  const kept = seesWholeSite && isStillGood(input) ? input.previous : undefined;
  const { mode, powerKw } =
    kept ?? (battery ? choose(input, { storedKwh, siteNetKwh: likelyNetKw(input) * hours, hours }) : NORMAL);
  const headroomKw = round.site.importLimitKw - siteNetKw;
  return {
    mode,
    powerKw,
    validUntilMs: Math.max(slot.endMs, nowMs) + GRACE_MS,
    reason: reasonFor({ mode, powerKw }, input),
    siteNetKw,
    basis: kept?.basis ?? { step: round.plan[0], atMs: nowMs, siteNetKw, storedKwh },
    ...(Number.isFinite(headroomKw) && { headroomKw }),
  };
}
