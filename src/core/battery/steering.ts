// Turns the value of stored energy into a mode. Each change wears the inverter, so it has to earn its write.
import type { Round } from '../market/coordinator';
import { batteryFlowKwh, flowCost, type Moment } from '../market/dispatch';
import { priceLevelOf } from '../market/waiting';
import { clamp } from '../numbers';
import { HOUR_MS, hoursOf, MINUTE_MS } from '../time';
import type { Setting } from './governor';
import type { BatteryIntent } from './intent';
import { reasonFor } from './reasons';

/** A change must gain this share of what the battery's full power is worth at the present price. */
const WORTHWHILE_SHARE = 0.005;
/** Few distinct powers mean few writes. */
const POWER_STEPS = 4;
/** Where the coordinator follows the load for the inverter, it needs finer ones. */
const FOLLOWING_STEPS = 20;
/** The least power that is asked for. It stands in for a mode that neither charges nor discharges. */
const TRICKLE_SHARE = 0.04;
/** A load that a hold is tested against while the sun covers the homes. */
const PROBE_SHARE = 0.1;
/** Self-consumption goes by flows, not prices. Each kWh off the best flow is weighed at this share of the price. */
const MISMATCH_SHARE = 0.2;
/** The last minutes of a slot are too short to judge a mode by. */
const LEAST_SHARE_OF_SLOT = 0.25;
/** Long enough to outlast the opening of the next round. */
const GRACE_MS = 5 * MINUTE_MS;

const NORMAL: Setting = { mode: 'normal', powerKw: 0 };
const HOLD: Setting = { mode: 'hold', powerKw: 0 };

export interface SteeringInput {
  round: Round;
  nowMs: number;
  storedKwh: number;
  /** All homes together, without the battery. */
  siteNetKw: number;
  seesWholeSite: boolean;
  previous?: BatteryIntent;
}

/** What the battery would do in the rest of the slot. Charging is positive. */
function flowOf(
  { site: { battery } }: Round,
  { storedKwh, siteNetKwh, hours }: Moment,
  { mode, powerKw }: Setting,
): number {
  const wantedKwh = {
    normal: -siteNetKwh,
    hold: Math.max(0, -siteNetKwh),
    charge: powerKw * hours,
    discharge: -powerKw * hours,
  }[mode];
  const roomKwh = Math.max(0, battery.capacityKwh - storedKwh) / battery.chargeEfficiency;
  const spareKwh = Math.max(0, storedKwh - battery.reserveKwh) * battery.dischargeEfficiency;
  return clamp(
    wantedKwh,
    -Math.min(spareKwh, battery.dischargeKw * hours),
    Math.min(roomKwh, battery.chargeKw * hours),
  );
}

function isAllowed({ round, siteNetKw, storedKwh, seesWholeSite }: SteeringInput, { mode, powerKw }: Setting): boolean {
  const { battery, importLimitKw } = round.site;
  const mayCover = storedKwh > battery.reserveKwh;
  if (mode === 'hold') return siteNetKw <= importLimitKw || !mayCover;
  if (mode === 'charge') return siteNetKw + powerKw <= (battery.mayChargeFromGrid ? importLimitKw : 0);
  const isWithinLimit = siteNetKw - powerKw <= importLimitKw || powerKw >= battery.dischargeKw;
  return mayCover && isWithinLimit && (battery.mayExport || (!seesWholeSite && powerKw <= siteNetKw));
}

/** The steps of power on either side of the best flow. */
function forcedSettings({ round, seesWholeSite }: SteeringInput, bestKw: number): Setting[] {
  const { chargeKw, dischargeKw } = round.site.battery;
  const [mode, ratedKw] = bestKw >= 0 ? (['charge', chargeKw] as const) : (['discharge', dischargeKw] as const);
  const steps = seesWholeSite ? POWER_STEPS : FOLLOWING_STEPS;
  const exact = Math.min(steps, (Math.abs(bestKw) / ratedKw) * steps);
  return [Math.ceil(exact - 1e-6), Math.floor(exact + 1e-6)].map((step) => ({
    mode,
    powerKw: ratedKw * Math.max(TRICKLE_SHARE, step / steps),
  }));
}

/** With sun there is nothing to hold. Ending the hold for each gap in the clouds would only cost writes. */
function isHoldStillWanted(round: Round, moment: Moment): boolean {
  const siteNetKwh = Math.max(moment.siteNetKwh, PROBE_SHARE * round.site.battery.dischargeKw * moment.hours);
  const probe = { ...moment, siteNetKwh };
  return flowCost(round, probe, 0) < flowCost(round, probe, flowOf(round, probe, NORMAL));
}

/** Whether a setting keeps to the permissions, the import limit and the sharing rule. */
function fitnessTest(input: SteeringInput, moment: Moment, bestKwh: number): (setting: Setting) => boolean {
  const { round, seesWholeSite } = input;
  const drawableKwh = Math.max(round.drawLimitKw * moment.hours, -bestKwh);
  return (setting) => {
    const isWithinShare = -flowOf(round, moment, setting) <= drawableKwh;
    return setting.mode === 'normal' ? seesWholeSite && isWithinShare : isAllowed(input, setting) && isWithinShare;
  };
}

function chooseSetting(input: SteeringInput, moment: Moment): Setting {
  const { round, siteNetKw, seesWholeSite, previous = NORMAL } = input;
  const { terms, site } = round;
  // Over the limit nothing follows the load as fast as the inverter itself.
  if (seesWholeSite && siteNetKw > site.importLimitKw) return NORMAL;
  const bestKwh = batteryFlowKwh(round, moment);
  const isFit = fitnessTest(input, moment, bestKwh);
  const isSelfConsuming = terms.strategy === 'self-consumption';
  if (isSelfConsuming && isFit(NORMAL)) return NORMAL;
  const price = Math.max(Math.abs(terms.importPrice), priceLevelOf(terms) / 4);
  const margin = WORTHWHILE_SHARE * price * Math.max(site.battery.chargeKw, site.battery.dischargeKw) * moment.hours;
  const costOf = (setting: Setting): number => {
    // A hold stores only the surplus that the inverter's clamp sees.
    const flowKwh = setting.mode === 'hold' && !seesWholeSite ? 0 : flowOf(round, moment, setting);
    return isSelfConsuming ? Math.abs(flowKwh - bestKwh) * price * MISMATCH_SHARE : flowCost(round, moment, flowKwh);
  };
  // The simpler mode goes first, and a later one must be clearly better.
  const [simplest = NORMAL, ...others] = [NORMAL, HOLD, ...forcedSettings(input, bestKwh / moment.hours)].filter(isFit);
  const best = others.reduce((chosen, next) => (costOf(next) < costOf(chosen) - margin ? next : chosen), simplest);
  if (previous.mode === 'normal' || !isFit(previous)) return best;
  if (best.mode !== 'normal') return costOf(previous) <= costOf(best) + margin ? previous : best;
  if (previous.mode === 'hold') return isHoldStillWanted(round, moment) ? previous : best;
  return costOf(previous) < costOf(best) ? previous : best;
}

/** Call it on every tick with its last answer as `previous`. */
export function chooseIntent(input: SteeringInput): BatteryIntent {
  const { round, nowMs, storedKwh, siteNetKw, previous } = input;
  const { slot } = round.terms;
  const hours = Math.max((slot.endMs - nowMs) / HOUR_MS, LEAST_SHARE_OF_SLOT * hoursOf(slot));
  const { mode, powerKw } = round.terms.battery
    ? chooseSetting(input, { storedKwh, siteNetKwh: siteNetKw * hours, hours })
    : NORMAL;
  const validUntilMs = Math.max(slot.endMs, nowMs) + GRACE_MS;
  const headroomKw = round.site.importLimitKw - siteNetKw;
  const isSame = previous?.mode === mode && previous.powerKw === powerKw;
  return {
    mode,
    powerKw,
    validUntilMs,
    // The sentence is kept with the mode, so that the list of decisions shows changes only.
    reason: isSame && mode !== 'normal' ? previous.reason : reasonFor({ mode, powerKw }, input),
    siteNetKw,
    ...(Number.isFinite(headroomKw) && { headroomKw }),
  };
}
