// A rough energy bill for the day ahead under a limit. It only compares limits: the real plan is made within the chosen one.
import { sum } from '../../common/numbers';
import { HOUR_MS, hoursOf, overlapMs, type Slot } from '../../common/time';
import { gridCost, type Prices } from '../../tariff/logic/price-slot';
import { BINS_PER_DAY } from '../forecast/series';
import type { BatterySpec } from '../market/terms';

/** The home's own load wavers by about this much, even at night. */
const WOBBLE_KW = 0.2;
/** Real plans keep time in reserve, and fit less neatly. */
const WORK_MARGIN = 1.1;

export interface DayBin extends Slot, Prices {
  /** Without appliances and battery. */
  baseKw: number;
  counts: boolean;
}

export interface DayWork {
  /** When it may run. */
  windows: readonly Slot[];
  /** Absent for work that is only expected. */
  deadlineMs?: number;
  kwh: number;
  kw: number;
  minKw: number;
}

export interface DayAhead {
  bins: readonly DayBin[];
  works: readonly DayWork[];
  battery?: BatterySpec | undefined;
}

export interface DayCost {
  cost: number;
  /** Work that would miss its deadline. */
  unmetKwh: number;
}

/** What buying in the cheapest bins saves in the dearest, with the capacity that the sun leaves. */
function arbitrageGain(bins: readonly DayBin[], netsKw: number[], roomsKw: number[], battery: BatterySpec): number {
  const roundTrip = battery.chargeEfficiency * battery.dischargeEfficiency;
  const day = bins
    .slice(0, BINS_PER_DAY)
    .map((bin, index) => {
      const netKw = netsKw[index] as number;
      return {
        price: bin.importPrice,
        surplusKwh: Math.max(0, -netKw) * hoursOf(bin),
        supplyKwh: Math.max(0, Math.min(battery.chargeKw, roomsKw[index] as number)) * hoursOf(bin) * roundTrip,
        demandKwh: Math.max(0, Math.min(battery.dischargeKw, netKw)) * hoursOf(bin),
      };
    })
    .sort((a, b) => a.price - b.price);
  let leftKwh = battery.capacityKwh - battery.reserveKwh - sum(day.map(({ surplusKwh }) => surplusKwh));
  let gain = 0;
  for (let low = 0, high = day.length - 1; low < high && leftKwh > 0; ) {
    const [cheap, dear] = [day[low], day[high]] as [(typeof day)[number], (typeof day)[number]];
    const margin = dear.price - battery.wearPerKwh - cheap.price / roundTrip;
    if (margin <= 0) break;
    const kwh = Math.min(leftKwh, cheap.supplyKwh, dear.demandKwh);
    gain += kwh * margin;
    leftKwh -= kwh;
    cheap.supplyKwh -= kwh;
    dear.demandKwh -= kwh;
    if (cheap.supplyKwh <= 0) low++;
    if (dear.demandKwh <= 0) high--;
  }
  return gain;
}

/** Prepares once what does not depend on the limit. Work that is planned already needs no margins. */
export function dayCostUnder({ bins, works, battery }: DayAhead, isPlanned: boolean): (limitKw: number) => DayCost {
  const [wobbleKw, margin] = isPlanned ? [0, 1] : [WOBBLE_KW, WORK_MARGIN];
  const usableHours = (work: DayWork, bin: Slot): number =>
    sum(work.windows.map((one) => overlapMs(one, bin))) / HOUR_MS;
  const ordered = works
    .map((work) => {
      const places = bins
        .map((bin, index) => {
          const price = (gridCost(bin, bin.baseKw + work.kw) - gridCost(bin, bin.baseKw)) / work.kw;
          return { bin, index, price, hours: usableHours(work, bin) };
        })
        .filter(({ hours }) => hours > 0)
        .sort((a, b) => a.price - b.price);
      const slackHours = sum(places.map(({ hours }) => hours)) - work.kwh / work.kw;
      return { ...work, places, slackHours };
    })
    .sort((a, b) => a.slackHours - b.slackHours);
  return (limitKw) => {
    const netsKw = bins.map(({ baseKw }) => baseKw);
    const roomKwIn = (index: number): number =>
      bins[index]?.counts ? limitKw - wobbleKw - (netsKw[index] as number) : Number.POSITIVE_INFINITY;
    let [cost, unmetKwh] = [0, 0];
    for (const { places, kwh, kw, minKw } of ordered) {
      let leftKwh = kwh * margin;
      for (const { bin, index, hours } of places) {
        const fitsKw = Math.min(kw, roomKwIn(index));
        if (leftKwh <= 0) break;
        if (fitsKw < Math.min(kw, minKw) || fitsKw <= 0) continue;
        const takenKwh = Math.min(leftKwh, fitsKw * hours);
        const beforeKwh = (netsKw[index] as number) * hoursOf(bin);
        cost += gridCost(bin, beforeKwh + takenKwh) - gridCost(bin, beforeKwh);
        netsKw[index] = (beforeKwh + takenKwh) / hoursOf(bin);
        leftKwh -= takenKwh;
      }
      unmetKwh += leftKwh;
    }
    if (battery?.mayChargeFromGrid)
      cost -= arbitrageGain(
        bins,
        netsKw,
        bins.map((_, index) => roomKwIn(index)),
        battery,
      );
    return { cost, unmetKwh };
  };
}
