import { clamp } from '../../common/numbers';
import type { Prices } from '../../tariff/logic/price-slot';
import { type ExportLimits, exportLimitKwAt } from '../limits/export-limits';
import type { BatterySpec } from '../market/terms';

export interface Site {
  battery: BatterySpec;
  /** Infinite without a limit. */
  importLimitKw: number;
  /** For later steps, where the limit depends on the time. */
  importLimitKwAt?: ((timeMs: number) => number) | undefined;
  /** What a kWh over the limit is taken to cost, so that energy is kept back for it. */
  overloadPrice: number;
  /** The battery stores every surplus and covers every deficit, whatever the prices. */
  isSelfConsuming: boolean;
  /** Absent where the grid takes every surplus. */
  exportLimits?: ExportLimits | undefined;
}

/** The expected cost of all that follows, at evenly spaced levels from the reserve to the capacity. */
export type CostToGo = number[];

/** One step's choice of the level to end on, prepared so that it can be made many times. */
export interface Stage extends Prices {
  battery: BatterySpec;
  later: CostToGo;
  cellsPerKwh: number;
  /** The most that the stored energy can rise and fall. */
  riseKwh: number;
  fallKwh: number;
  limitKwh: number;
  /** The lowest exchange with the grid: surplus beyond it is lost. Minus infinity without an export limit. */
  floorKwh: number;
  /** The same from a hybrid inverter's AC limit alone, which rises with the load. */
  acFloorKwh: number;
  overloadPrice: number;
  /** Where a stored kWh is worth as much as: buying it, storing surplus, covering load, selling it. */
  buyUpToKwh: number;
  storeUpToKwh: number;
  coverDownToKwh: number;
  sellDownToKwh: number;
  /** Every such level, and both ends. Only where cost is not convex, as when export pays more than import. */
  turningLevelsKwh: number[] | undefined;
}

const FLAT = 1e-9;
const NO_FLOOR = Number.NEGATIVE_INFINITY;

function cellsPerKwhOf({ capacityKwh, reserveKwh }: BatterySpec, later: CostToGo): number {
  return (later.length - 1) / Math.max(FLAT, capacityKwh - reserveKwh);
}

function dropInCell(later: CostToGo, cell: number): number {
  return (later[cell] as number) - (later[cell + 1] as number);
}

function isConvex(later: CostToGo): boolean {
  for (let cell = 1; cell < later.length - 1; cell++) {
    if (dropInCell(later, cell) > dropInCell(later, cell - 1) + FLAT) return false;
  }
  return true;
}

/** On a convex curve, the number of cells whose drop is greater. */
function cellsAbove(later: CostToGo, drop: number): number {
  let low = 0;
  let high = later.length - 1;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (dropInCell(later, middle) > drop) low = middle + 1;
    else high = middle;
  }
  return low;
}

function crossings(later: CostToGo, drops: number[]): number[] {
  const cells = [Number.NEGATIVE_INFINITY, Number.POSITIVE_INFINITY];
  for (let cell = 1; cell < later.length - 1; cell++) {
    const before = dropInCell(later, cell - 1);
    const after = dropInCell(later, cell);
    if (drops.some((drop) => before > drop && after <= drop)) cells.push(cell);
  }
  return cells;
}

export function prepareStage(site: Site, { importPrice, exportPrice }: Prices, hours: number, later: CostToGo): Stage {
  const { battery, exportLimits } = site;
  const cellsPerKwh = cellsPerKwhOf(battery, later);
  const levelOf = (cell: number): number => battery.reserveKwh + cell / cellsPerKwh;
  const buy = importPrice / battery.chargeEfficiency / cellsPerKwh;
  const store = exportPrice / battery.chargeEfficiency / cellsPerKwh;
  const cover = ((importPrice - battery.wearPerKwh) * battery.dischargeEfficiency) / cellsPerKwh;
  const sell = ((exportPrice - battery.wearPerKwh) * battery.dischargeEfficiency) / cellsPerKwh;
  const stage: Stage = {
    importPrice,
    exportPrice,
    battery,
    later,
    cellsPerKwh,
    riseKwh: battery.chargeKw * hours * battery.chargeEfficiency,
    fallKwh: (battery.dischargeKw * hours) / battery.dischargeEfficiency,
    limitKwh: site.importLimitKw * hours,
    floorKwh: exportLimits ? -exportLimitKwAt(exportLimits, exportPrice) * hours : NO_FLOOR,
    acFloorKwh: exportLimits ? -exportLimits.inverterKw * hours : NO_FLOOR,
    overloadPrice: site.overloadPrice,
    buyUpToKwh: battery.reserveKwh,
    storeUpToKwh: battery.capacityKwh,
    coverDownToKwh: battery.reserveKwh,
    sellDownToKwh: battery.capacityKwh,
    turningLevelsKwh: undefined,
  };
  if (site.isSelfConsuming) return stage;
  if (exportPrice <= importPrice && cover <= buy && sell <= store && isConvex(later)) {
    stage.buyUpToKwh = levelOf(cellsAbove(later, buy));
    stage.storeUpToKwh = levelOf(cellsAbove(later, store));
    stage.coverDownToKwh = levelOf(cellsAbove(later, cover));
    stage.sellDownToKwh = levelOf(cellsAbove(later, sell));
  } else stage.turningLevelsKwh = crossings(later, [buy, store, cover, sell]).map(levelOf);
  return stage;
}

/** What one more stored kWh saves later. */
export function worthAt(battery: BatterySpec, later: CostToGo, storedKwh: number): number {
  const cellsPerKwh = cellsPerKwhOf(battery, later);
  const cell = clamp(Math.floor((storedKwh - battery.reserveKwh) * cellsPerKwh), 0, later.length - 2);
  return dropInCell(later, cell) * cellsPerKwh;
}

/** A curve along which the worth of a stored kWh falls evenly from empty to full. */
export function slopingCurve(battery: BatterySpec, cells: number, emptyWorth: number, fullWorth: number): CostToGo {
  const usableKwh = Math.max(FLAT, battery.capacityKwh - battery.reserveKwh);
  const costs: CostToGo = [];
  for (let cell = 0; cell <= cells; cell++) {
    const filled = cell / cells;
    costs.push(-usableKwh * filled * (emptyWorth + ((fullWorth - emptyWorth) * filled) / 2));
  }
  return costs;
}
