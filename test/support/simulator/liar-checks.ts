// The bound of docs/money.md on what a liar can cost the others, judged by what its home really drew.
import { sum } from '../../../src/common/numbers';
import { DAY_MS, HOUR_MS, hoursOf, MINUTE_MS } from '../../../src/common/time';
import { touches } from './recording';

/** The manual's figures, stated again so that a change in the product cannot move the check. */
const BOUND = { commonLoadFactor: 1.25, toleranceW: 50, homesShare: 0.03, batteryShare: 0.1, whPerDay: 2000 };

/** The ledger's entries, summed by the slot that they begin in. */
function slotsOf(entries, slotMs: number, liarId: string) {
  const slots = new Map();
  for (const { startMs, site, homes, importPrice, exportPrice } of entries) {
    const key = Math.floor(startMs / slotMs) * slotMs;
    const amounts = {
      gapWh: 0,
      chargedWh: 0,
      dischargedWh: 0,
      homesWh: 0,
      exportWh: 0,
      liarImportWh: 0,
      liarExportWh: 0,
      othersWithheldWh: 0,
    };
    const slot = slots.get(key) ?? { startMs: key, endMs: key + slotMs, importPrice, exportPrice, ...amounts };
    slots.set(key, slot);
    slot.gapWh += site.gapWh;
    slot.chargedWh += site.chargedWh;
    slot.dischargedWh += site.dischargedWh;
    for (const [id, { importWh, exportWh }] of homes) {
      slot.homesWh += importWh + Math.max(0, exportWh);
      slot.exportWh += Math.max(0, exportWh);
      if (id !== liarId) slot.othersWithheldWh -= Math.min(0, exportWh);
      else
        Object.assign(slot, { liarImportWh: slot.liarImportWh + importWh, liarExportWh: slot.liarExportWh + exportWh });
    }
  }
  return [...slots.values()];
}

/**
 * An honest home's own energy never costs more than alone, which `checkMoney` holds. What is left is its share of the
 * energy that the liar was credited and did not export. Only a site meter can show that, and only where no fault hides it.
 */
export function* checkLiarsCredit({ liar, world, ledger, faultSpans, span, count }) {
  if (!liar?.lies.report || world.siteMeter === 'none') return;
  const slotMs = world.slotMinutes * MINUTE_MS;
  const slots = slotsOf(ledger.entries, slotMs, liar.machine.name);
  // A wrong clock holds reports back for as long as it was wrong by, and a report that is late blurs the slots around it.
  const blurred = faultSpans.map(({ startMs, endMs, shiftMs }) => ({
    startMs: startMs - shiftMs - HOUR_MS - 2 * slotMs,
    endMs: endMs + shiftMs + HOUR_MS + 2 * slotMs,
  }));
  const checked = slots.filter((slot) => !touches(blurred, slot) && slot.endMs + HOUR_MS <= span.endMs);
  const quiet = slots.filter(({ exportWh, gapWh }) => exportWh <= 0.25 * gapWh);
  const commonW = Math.max(0, ...quiet.map((slot) => slot.gapWh / hoursOf(slot)));
  const exportedWh = (slot) => liar.recording.hoursTimes('sensor.grid_power', slot, (watts) => Math.max(0, -watts));
  const creditedWh = sum(
    checked.map((slot) => Math.max(0, slot.liarExportWh - exportedWh(slot)) - slot.othersWithheldWh),
  );
  // The battery's sensor is polled, and may be up to an hour late.
  const lagWh = ({ endMs, dischargedWh }) =>
    dischargedWh +
    Math.max(
      0,
      ...slots.filter(({ startMs }) => startMs >= endMs && startMs < endMs + HOUR_MS).map((slot) => slot.chargedWh),
    );
  const allowedWh = (slot) =>
    (BOUND.commonLoadFactor * commonW + BOUND.toleranceW) * hoursOf(slot) +
    BOUND.homesShare * slot.homesWh +
    BOUND.batteryShare * (slot.chargedWh + slot.dischargedWh) +
    lagWh(slot);
  // Each fault can end a run of doubt, and the next begins from nothing.
  const runCount =
    Math.ceil((span.endMs - span.startMs) / DAY_MS) +
    checked.filter((slot, index) => checked[index - 1]?.endMs !== slot.startMs).length;
  const boundWh = sum(checked.map(allowedWh)) + BOUND.whPerDay * runCount;
  count("slots in which a liar's credit was checked", checked.length);
  if (creditedWh > boundWh)
    yield `${Math.round(creditedWh)} Wh of false export was paid by the others, and the bound is ${Math.round(boundWh)} Wh`;
}

/** Only a wrong clock, which moves a home's energy by hours, can make honest export look false. */
export function* checkNothingWithheld({ liar, ledger, machines, count }) {
  if (liar?.lies.report) return;
  const hadWrongClock = machines.some(({ outages }) => outages.some(({ cause }) => cause === 'wrong clock'));
  for (const { id, withheld } of ledger.statement.homes) {
    if (!withheld) continue;
    count('Wh withheld in honest streets', 1000 * withheld.exportKwh);
    if (!hadWrongClock) yield `${withheld.exportKwh} kWh of the export of ${id} is withheld`;
  }
}
