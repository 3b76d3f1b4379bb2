// Several batteries are planned as one, and that one's mode and power are divided between them.
import { because } from '../../common/explanation';
import { roundTo, sum } from '../../common/numbers';
import type { BatterySpec } from '../../planning/market/terms';
import type { Prices } from '../../tariff/logic/price-slot';
import type { BatteryIntent } from './intent';

/** Many batteries never quite show 100 %. */
const FULL_SHARE = 0.99;
/** A level this close to the reserve has nothing to give. */
const EMPTY_SHARE = 0.02;

export interface PoolMember {
  spec: BatterySpec;
  storedKwh: number;
}

/** The running slot's prices, and the extremes of those in the plan. */
export interface PoolPrices extends Prices {
  lowest: number;
  highest: number;
}

const usableKwh = ({ capacityKwh, reserveKwh }: BatterySpec): number => Math.max(1e-6, capacityKwh - reserveKwh);
const hasRoom = ({ spec, storedKwh }: PoolMember): boolean => storedKwh < FULL_SHARE * spec.capacityKwh;
const hasEnergy = ({ spec, storedKwh }: PoolMember): boolean =>
  storedKwh - spec.reserveKwh > EMPTY_SHARE * spec.capacityKwh;

/** It charges only as fast as fills all of them, and has the least wear: `divideIntent` spares the dearer ones. */
export function pooledSpec(specs: readonly BatterySpec[]): BatterySpec {
  const total = (of: (spec: BatterySpec) => number): number => sum(specs.map(of));
  const mean = (of: (spec: BatterySpec) => number): number =>
    total((spec) => of(spec) * usableKwh(spec)) / total(usableKwh);
  const isHybrid = specs.every(({ acLimitKw }) => acLimitKw !== undefined);
  return {
    capacityKwh: total((spec) => spec.capacityKwh),
    reserveKwh: total((spec) => spec.reserveKwh),
    chargeKw: Math.min(
      total((spec) => spec.chargeKw),
      total(usableKwh) /
        Math.max(...specs.map((spec) => (usableKwh(spec) > 1e-6 ? usableKwh(spec) / spec.chargeKw : 0))),
    ),
    dischargeKw: total((spec) => spec.dischargeKw),
    chargeEfficiency: mean((spec) => spec.chargeEfficiency),
    dischargeEfficiency: mean((spec) => spec.dischargeEfficiency),
    wearPerKwh: Math.min(...specs.map((spec) => spec.wearPerKwh)),
    mayChargeFromGrid: specs.some((spec) => spec.mayChargeFromGrid),
    // One that stayed behind would store what the others sell.
    mayExport: specs.every((spec) => spec.mayExport),
    acLimitKw: isHybrid ? total((spec) => spec.acLimitKw ?? 0) : undefined,
  };
}

/** Each one's part of the room that a limit leaves for charging. A full one takes none from the others. */
export function chargingShares(members: readonly PoolMember[]): number[] {
  const openKwh = sum(members.filter(hasRoom).map(({ spec }) => usableKwh(spec)));
  return members.map((member) => usableKwh(member.spec) / (openKwh + (hasRoom(member) ? 0 : usableKwh(member.spec))));
}

/** In proportion to the weights, each up to its own most. */
function divideKw(totalKw: number, weights: number[], mostKw: number[]): number[] {
  const powersKw = weights.map(() => 0);
  const order = [...weights.keys()].filter((index) => (weights[index] as number) > 0);
  const limitOf = (index: number): number => (mostKw[index] as number) / (weights[index] as number);
  let [leftKw, leftWeight] = [totalKw, sum(weights)];
  for (const index of order.sort((a, b) => limitOf(a) - limitOf(b))) {
    const kw = Math.min(mostKw[index] as number, (leftKw * (weights[index] as number)) / leftWeight);
    powersKw[index] = roundTo(kw, 3);
    leftKw -= kw;
    leftWeight -= weights[index] as number;
  }
  return powersKw;
}

/** The plan has judged the pool. One that is dearer to cycle than the best must earn its own losses and wear. */
function payingTest(members: readonly PoolMember[]): (member: PoolMember, buy: number, sell: number) => boolean {
  const gainOf = ({ spec }: PoolMember, buy: number, sell: number): number =>
    (sell - spec.wearPerKwh) * spec.dischargeEfficiency * spec.chargeEfficiency - buy;
  return (member, buy, sell) =>
    gainOf(member, buy, sell) >= Math.min(0, Math.max(...members.map((each) => gainOf(each, buy, sell))));
}

/** An intent for each member. None is left in a mode in which it would feed on another. */
export function divideIntent(
  intent: BatteryIntent,
  members: readonly PoolMember[],
  prices: PoolPrices,
): BatteryIntent[] {
  const { mode, powerKw, siteNetKw = 0, headroomKw = Number.POSITIVE_INFINITY } = intent;
  const pays = payingTest(members);
  const idle = (idleMode: 'normal' | 'hold', reason: BatteryIntent['reason']): BatteryIntent => ({
    ...intent,
    mode: idleMode,
    powerKw: 0,
    reason,
  });
  const spared = idle('hold', because('battery/not-worth-wear'));
  const waiting = idle('hold', because('battery/others-work'));
  const withPower = (kw: number): BatteryIntent => {
    const { reason } = intent;
    const own =
      reason.values && 'powerKw' in reason.values ? { ...reason, values: { ...reason.values, powerKw: kw } } : reason;
    return kw > 0 ? { ...intent, powerKw: kw, reason: own } : waiting;
  };
  // The import limit ranks above wear.
  const mayCover = (member: PoolMember): boolean => headroomKw < 0 || pays(member, prices.lowest, prices.importPrice);
  const following = (normal: BatteryIntent): BatteryIntent[] =>
    members.map((member) => (mayCover(member) ? normal : spared));
  if (mode === 'hold') return members.map(() => intent);
  if (mode === 'normal') return following(intent);
  if (mode === 'charge') {
    const isBuying = powerKw > -siteNetKw;
    const isWorth = (member: PoolMember): boolean => !isBuying || pays(member, prices.importPrice, prices.highest);
    const joins = (member: PoolMember): boolean => isWorth(member) && (!isBuying || member.spec.mayChargeFromGrid);
    // A full one stays in while it charges alone, so that the last percent costs no write.
    const open = members.some((member) => joins(member) && hasRoom(member)) ? hasRoom : () => true;
    const weights = members.map((member) => (joins(member) && open(member) ? usableKwh(member.spec) : 0));
    const powersKw = divideKw(
      powerKw,
      weights,
      members.map(({ spec }) => spec.chargeKw),
    );
    return members.map((member, index) => (isWorth(member) ? withPower(powersKw[index] as number) : spared));
  }
  const isSelling = powerKw > siteNetKw;
  const joins = (member: PoolMember): boolean =>
    hasEnergy(member) && (isSelling ? pays(member, prices.lowest, prices.exportPrice) : mayCover(member));
  // No mode stops a battery from storing what the meter shows as surplus.
  if (isSelling && members.some((member) => !joins(member) && hasRoom(member)))
    return following(idle('normal', because('battery/would-feed-another')));
  const weights = members.map((member) => (joins(member) ? usableKwh(member.spec) : 0));
  return divideKw(
    powerKw,
    weights,
    members.map(({ spec }) => spec.dischargeKw),
  ).map(withPower);
}

/** What flows from one battery into another. Charging is positive. */
export function crossFlowKw(powersKw: readonly number[], siteNetKw: number): number {
  const flowKw = (sign: number): number => sum(powersKw.map((kw) => Math.max(0, sign * kw)));
  return Math.min(flowKw(1), flowKw(-1) - Math.max(0, siteNetKw));
}
