import { roundTo, sum } from '../../common/numbers';
import type { Slot } from '../../common/time';
import { roundByLargestRemainder, roundToUnits } from './apportion';
import { decimalsOf, MICROS_PER_UNIT } from './currency';
import { billMicrosOf, costMicrosOf, type EntrySums, type HomeAmounts, noHomeAmounts, savedMicrosOf } from './entry';
import type { MoneyRules } from './facts';
import type { HomeNotes } from './statement-notes';

/** `bill` = `bought` − `sold` − `earnings` + `standingCharge`, to the cent. A negative bill is a credit. */
export interface HomeStatement extends HomeNotes {
  id: string;
  name: string;
  importKwh: number;
  exportKwh: number;
  estimatedKwh: number;
  fromBatteryKwh: number;
  toBatteryKwh: number;
  bought: number;
  sold: number;
  earnings: number;
  standingCharge: number;
  bill: number;
  /** The same metered energy at the grid's prices, with the same standing charge. */
  alone: number;
  saved: number;
  /** With separate meters: the part of the bill that the home pays to its own supplier, and the rest. */
  paidToSupplier: number;
  dueToCommons: number;
}

/** `total` = `grid` + `fees` + `wear` + `standingCharges` = the bills + `unassigned`, to the cent. */
export interface SiteStatement {
  grid: number;
  fees: number;
  wear: number;
  standingCharges: number;
  total: number;
  unassigned: number;
  earnings: number;
  gridImportKwh: number;
  gridExportKwh: number;
  sharedKwh: number;
  chargedKwh: number;
  dischargedKwh: number;
  gapKwh: number;
  gapCost: number;
  /** The part of the battery's energy that comes from statistics. Absent when there is none. */
  estimatedBatteryKwh?: number;
}

/** Money is in currency units, rounded to `decimals`. */
export interface Statement extends Pick<MoneyRules, 'currency' | 'timeZone' | 'metering'> {
  period: Slot;
  /** The part of the period that has entries. Absent when it has none. */
  booked?: Slot;
  decimals: number;
  homes: HomeStatement[];
  site: SiteStatement;
  /** Reasons to doubt it, such as a damaged ledger. */
  warnings: string[];
}

const kwhOf = (energyWh: number): number => roundTo(energyWh / 1000, 3);

/** `billUnits` is in the currency's smallest coin. */
function homeFigures(home: HomeAmounts, billUnits: number, decimals: number): Omit<HomeStatement, 'id' | 'name'> {
  const unitMicros = MICROS_PER_UNIT / 10 ** decimals;
  const money = (units: number): number => units / 10 ** decimals + 0;
  const parts = [home.boughtMicros, -home.soldMicros, -home.earningsMicros, home.standingMicros];
  const [bought = 0, sold = 0, earnings = 0, standing = 0] = roundByLargestRemainder(parts, unitMicros, billUnits);
  const roundedAlone = roundToUnits(home.aloneMicros + home.standingMicros, unitMicros);
  // Rounding must not show a loss where there was none.
  const aloneUnits = savedMicrosOf(home) >= 0 ? Math.max(roundedAlone, billUnits) : roundedAlone;
  const repaidUnits = roundToUnits(home.repaidMicros, unitMicros);
  return {
    importKwh: kwhOf(home.importWh),
    exportKwh: kwhOf(home.exportWh),
    estimatedKwh: kwhOf(home.estimatedWh),
    fromBatteryKwh: kwhOf(home.fromBatteryWh),
    toBatteryKwh: kwhOf(home.toBatteryWh),
    bought: money(bought),
    sold: money(-sold),
    earnings: money(-earnings),
    standingCharge: money(standing),
    bill: money(billUnits),
    alone: money(aloneUnits),
    saved: money(aloneUnits - billUnits),
    paidToSupplier: money(repaidUnits),
    dueToCommons: money(billUnits - repaidUnits),
  };
}

/** The one place where money is rounded to coins. `names` lists the homes to show even if they have no entries. */
export function roundBills(
  { site, homes, estimatedBatteryWh }: EntrySums,
  names: ReadonlyMap<string, string>,
  currency: string,
): Pick<Statement, 'decimals' | 'homes' | 'site'> {
  const decimals = decimalsOf(currency);
  const unitMicros = MICROS_PER_UNIT / 10 ** decimals;
  const money = (units = 0): number => units / 10 ** decimals + 0;
  const totalUnits = roundToUnits(costMicrosOf(site), unitMicros);
  const round = (micros: number[]): number[] => roundByLargestRemainder(micros, unitMicros, totalUnits);
  const [grid, fees, wear, standing] = round([site.gridMicros, site.feeMicros, site.wearMicros, site.standingMicros]);
  const ids = [...new Set([...names.keys(), ...homes.keys()])];
  const amounts = ids.map((id) => homes.get(id) ?? noHomeAmounts());
  const bills = round([...amounts.map(billMicrosOf), site.unassignedMicros]);
  const statements = ids.map((id, index) => ({
    id,
    name: names.get(id) ?? id,
    ...homeFigures(amounts[index] as HomeAmounts, bills[index] as number, decimals),
  }));
  return {
    decimals,
    homes: statements,
    site: {
      grid: money(grid),
      fees: money(fees),
      wear: money(wear),
      standingCharges: money(standing),
      total: money(totalUnits),
      unassigned: money(bills.at(-1)),
      earnings: roundTo(sum(statements.map((home) => home.earnings)), decimals),
      gridImportKwh: kwhOf(site.gridImportWh),
      gridExportKwh: kwhOf(site.gridExportWh),
      sharedKwh: kwhOf(site.sharedWh),
      chargedKwh: kwhOf(site.chargedWh),
      dischargedKwh: kwhOf(site.dischargedWh),
      gapKwh: kwhOf(site.gapWh),
      gapCost: money(roundToUnits(site.gapMicros, unitMicros)),
      ...(estimatedBatteryWh ? { estimatedBatteryKwh: kwhOf(estimatedBatteryWh) } : {}),
    },
  };
}
