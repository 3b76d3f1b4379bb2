// The spans over which export is checked. A late report is only right in its sum, so its slots are checked together.
import { hoursOf } from '../../../common/time';
import type { SlotAccount } from '../slot-account';
import { batteryLagWhOf, isMeasured, type MissingHomes, reportedGapWhOf, toleranceWhOf } from './gap';

/** What a home may have drawn while nothing is known of it: three phases of 25 A. */
const UNKNOWN_HOME_W = 17_000;

export interface Period {
  accounts: SlotAccount[];
  hours: number;
  /** The gap beyond the common load, and how much of it is no cause for doubt. */
  surplusWh: number;
  marginWh: number;
  /** These four are by home. */
  exportWh: Map<string, number>;
  withheldWh: Map<string, number>;
  /** What may be missing from a home's energy, because it is not reported, or was reported late. */
  unknownWh: Map<string, number>;
  lateWh: Map<string, number>;
}

export interface CommonLoad {
  watts: number;
  marginW: number;
}

function add(amounts: Map<string, number>, homeId: string, amount: number): void {
  amounts.set(homeId, (amounts.get(homeId) ?? 0) + amount);
}

function extend(
  period: Period,
  account: SlotAccount,
  common: CommonLoad,
  missing: MissingHomes,
  lagWh: number | undefined,
): void {
  const hours = hoursOf(account);
  const unknownWh = UNKNOWN_HOME_W * hours;
  period.accounts.push(account);
  period.hours += hours;
  // Energy of a slot that was not measured may have been spread into the measured ones.
  period.surplusWh += isMeasured(account) ? reportedGapWhOf(account) - common.watts * hours : -unknownWh;
  // Until a slow battery sensor has caught up, any gap may be its doing.
  period.marginWh += lagWh ?? Math.max(0, reportedGapWhOf(account));
  period.marginWh += toleranceWhOf(account) + common.marginW * hours;
  for (const { homeId, exportWh, withheldWh } of account.exporters ?? []) {
    add(period.exportWh, homeId, exportWh);
    if (withheldWh > 0) add(period.withheldWh, homeId, withheldWh);
  }
  for (const homeId of [...missing(account), ...(account.unmeteredHomes ?? [])])
    add(period.unknownWh, homeId, unknownWh);
  for (const homeId of account.lateHomes ?? []) add(period.lateWh, homeId, unknownWh);
}

export function periodsOf(accounts: readonly SlotAccount[], common: CommonLoad, missing: MissingHomes): Period[] {
  const periods: Period[] = [];
  for (const [index, account] of accounts.entries()) {
    if (!account.lateHomes || !accounts[index - 1]?.lateHomes) {
      const byHome = { exportWh: new Map(), withheldWh: new Map(), unknownWh: new Map(), lateWh: new Map() };
      periods.push({ accounts: [], hours: 0, surplusWh: 0, marginWh: 0, ...byHome });
    }
    extend(periods.at(-1) as Period, account, common, missing, batteryLagWhOf(account, accounts));
  }
  return periods;
}

/** The surplus that the other homes' missing energy cannot explain. A home's own lateness is no excuse for it. */
export function surplusWhFor(period: Period, homeId: string, isDoubtedAlready: boolean): number {
  let { surplusWh } = period;
  for (const amounts of isDoubtedAlready ? [period.unknownWh] : [period.unknownWh, period.lateWh])
    for (const [otherId, energyWh] of amounts) if (otherId !== homeId) surplusWh -= energyWh;
  return surplusWh;
}
