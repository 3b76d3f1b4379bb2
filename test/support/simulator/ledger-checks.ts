import { LEDGER_FORMAT } from '../../../src/billing/ledger-format';
import type { Entry } from '../../../src/billing/logic/entry';
import { readStatement } from '../../../src/billing/read-statement';
import { verifyLedger } from '../../../src/billing/verify-ledger';
import { sum } from '../../../src/common/numbers';
import { isoSeconds, MINUTE_MS } from '../../../src/common/time';
import { openStateStore } from '../../../src/platform/store/state-store';
import { NEIGHBOURHOOD_ID } from './machine';
import { outagesOf, touches } from './recording';
import { polledIdOf } from './slow-sensor';

/** Readings are whole Wh. */
const HOME_ROUNDING_WH = 2;
const SITE_ROUNDING_WH = 40;
/** Two entries, each with two rounded amounts. */
const WITHHELD_ROUNDING_MICROS = 2;

const inward = (watts: number): number => Math.max(0, watts);
const outward = (watts: number): number => Math.max(0, -watts);

/** As the command line would find it on the coordinator's disk. */
export async function readLedger(disk) {
  const journal = openStateStore(disk).recordLog(LEDGER_FORMAT, NEIGHBOURHOOD_ID);
  const entries: Entry[] = [];
  const always = { startMs: 0, endMs: Number.MAX_SAFE_INTEGER };
  const noRules = { currency: '', timeZone: 'UTC', members: [] };
  const statement = await readStatement(journal, always, noRules, (entry) => entries.push(entry));
  return { entries, statement, verification: await verifyLedger(journal) };
}

/** A power sensor counts only while it is heard, and a crash costs what was counted since the last save. */
function unheardWh({ world, span }, { machine, recording }, entityId: string, valueFrom): number {
  const slotMs = world.slotMinutes * MINUTE_MS;
  const hasCrashed = touches(outagesOf(machine, ['down']), span);
  const causes = hasCrashed ? ['down', 'no Home Assistant', 'full disk', 'wrong clock'] : ['no Home Assistant'];
  const unheard = outagesOf(machine, causes, slotMs, slotMs).filter(({ startMs }) => startMs + slotMs < span.endMs);
  return sum(unheard.map((outage) => recording.hoursTimes(entityId, outage, valueFrom)));
}

function* compare(what: string, bookedKwh: number, trueWh: number, { underWh, overWh }) {
  const bookedWh = Math.round(1000 * bookedKwh);
  if (!(bookedWh >= trueWh - underWh && bookedWh <= trueWh + overWh))
    yield `${what}: ${bookedWh} Wh booked, ${Math.round(trueWh)} Wh flowed, ${Math.round(underWh)} Wh may be missing`;
}

/** A home with counters is booked to the Wh, whatever befell it. */
export function* checkHomesEnergy(run) {
  for (const home of run.homes.filter(({ lies }) => !lies?.report)) {
    const { name } = home.machine;
    const booked = run.ledger.statement.homes.find(({ id }) => id === name);
    // Withheld export is in the ledger too. `checkNothingWithheld` says when there may be any.
    const exportKwh = booked?.exportKwh + (booked?.withheld?.exportKwh ?? 0);
    const flowedWh = (valueFrom) => home.recording.hoursTimes('sensor.grid_power', run.span, valueFrom);
    const leeway = (valueFrom) =>
      HOME_ROUNDING_WH + (home.meter === 'counters' ? 0 : unheardWh(run, home, 'sensor.grid_power', valueFrom));
    run.count(`Wh through homes with ${home.meter}`, flowedWh(Math.abs));
    const netKwh = booked?.importKwh - exportKwh;
    if (home.meter === 'load and PV') {
      const bounds = { underWh: leeway(inward), overWh: leeway(outward) };
      yield* compare(`${name} net`, netKwh, flowedWh(inward) - flowedWh(outward), bounds);
      continue;
    }
    run.count(`Wh booked to homes with ${home.meter}`, 1000 * (booked?.importKwh + exportKwh));
    const overWh = HOME_ROUNDING_WH;
    yield* compare(`${name} import`, booked?.importKwh, flowedWh(inward), { underWh: leeway(inward), overWh });
    yield* compare(`${name} export`, exportKwh, flowedWh(outward), { underWh: leeway(outward), overWh });
  }
}

export function* checkSiteEnergy(run) {
  const { building, ledger, span } = run;
  const { site, homes } = ledger.statement;
  for (const [key, valueFrom] of [
    ['chargedKwh', inward],
    ['dischargedKwh', outward],
  ]) {
    // What flows between two polls cannot be known, so the books are held to what the sensor showed.
    const flowedWh = building.recording.hoursTimes(polledIdOf('sensor.battery_power'), span, valueFrom);
    const underWh = SITE_ROUNDING_WH + unheardWh(run, building, polledIdOf('sensor.battery_power'), valueFrom);
    run.count('Wh through the battery', flowedWh);
    run.count('Wh booked to the battery', 1000 * site[key]);
    yield* compare(`the battery's ${key}`, site[key], flowedWh, { underWh, overWh: SITE_ROUNDING_WH });
  }
  const usedKwh = sum(homes.map((home) => home.importKwh - home.exportKwh)) + site.chargedKwh - site.dischargedKwh;
  const strayKwh = site.gridImportKwh - site.gridExportKwh - usedKwh - site.gapKwh;
  if (Math.abs(strayKwh) > 0.0005) yield `the grid's energy is ${strayKwh} kWh beyond the homes, battery and gap`;
}

export function* checkMoney({ ledger: { entries, statement } }) {
  /** Withholding takes back part of an earlier entry's credit, so it is judged together with that. */
  const beyondAlone = new Map<string, number>();
  for (const { homes, site, startMs, endMs, adjustment } of entries) {
    let paidMicros = 0;
    for (const [id, home] of homes) {
      paidMicros += home.boughtMicros - home.soldMicros - home.earningsMicros + home.standingMicros;
      const beyondMicros = home.boughtMicros - home.soldMicros - home.aloneMicros;
      const key = `${id} ${endMs}`;
      beyondAlone.set(key, (beyondAlone.get(key) ?? 0) + beyondMicros);
      if (adjustment ? beyondAlone.get(key) > WITHHELD_ROUNDING_MICROS : beyondMicros > 0)
        yield `${id} paid more than alone at ${isoSeconds(startMs)}`;
    }
    if (paidMicros !== site.gridMicros + site.feeMicros + site.wearMicros + site.standingMicros)
      yield `the entry at ${isoSeconds(startMs)} does not balance`;
  }
  const cents = (amounts: number[]): number => sum(amounts.map((amount) => Math.round(100 * amount)));
  const { grid, fees, wear, standingCharges } = statement.site;
  if (cents(statement.homes.map(({ bill }) => bill)) !== cents([grid, fees, wear, standingCharges]))
    yield "the bills do not sum to the site's costs";
}

/** A receipt is a promise that its lines are on disk, once. */
export function* checkLedger({ ledger: { verification, statement }, receiptLines, span, count }) {
  count('bookings', verification.bookingCount);
  count('torn ledger lines', verification.tornLines.length);
  yield* verification.faults.map(({ text }) => text);
  if (verification.booked?.endMs !== span.endMs) yield 'the ledger does not reach to the last slot';
  for (const { id, importKwh } of statement.homes) {
    const lines = receiptLines.get(id) ?? [];
    const repeated = lines.find((line, index) => line.startMs < lines[index - 1]?.endMs);
    if (repeated) yield `${id} got a second receipt for ${isoSeconds(repeated.startMs)}`;
    if (sum(lines.map(({ importWh }) => importWh)) > Math.round(1000 * importKwh))
      yield `${id} has receipts for energy that is not in the ledger`;
  }
}
