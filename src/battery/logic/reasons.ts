import { because, type Reason } from '../../common/explanation';
import { sum } from '../../common/numbers';
import { HOUR_MS } from '../../common/time';
import type { Round } from '../../planning/market/coordinator';
import { storedValuePerKwh } from '../../planning/market/dispatch';
import type { ModeAndPower } from './governor';

interface ReasonInput {
  round: Round;
  storedKwh: number;
  siteNetKw: number;
  seesWholeSite: boolean;
}

const PEAK_AHEAD_MS = 8 * HOUR_MS;
const NORMAL = because('battery/self-consumption');

/** Why this is the setting, with the prices that decided it. */
export function reasonFor(
  { mode, powerKw }: ModeAndPower,
  { round, storedKwh, siteNetKw, seesWholeSite }: ReasonInput,
): Reason {
  if (mode === 'normal') return NORMAL;
  const { importPrice, exportPrice } = round.terms;
  const prices = { importPrice, exportPrice, storedValuePerKwh: storedValuePerKwh(round, storedKwh) };
  if (mode === 'hold') {
    if (siteNetKw > round.drawLimitKw) return because('battery/no-contribution');
    if (!seesWholeSite && siteNetKw <= 0) return because('battery/nothing-to-cover');
    return because('battery/save-for-later', prices);
  }
  const values = { powerKw, ...prices };
  if (mode === 'discharge') return because(powerKw <= siteNetKw ? 'battery/cover-site' : 'battery/sell', values);
  // A slow charge that was set for the sun stays through a moment of import, which does not make the grid cheap.
  const isSunExpected = round.plan.slice(0, 2).some(({ netsKwh }) => sum(netsKwh) < 0);
  const isForSun = isSunExpected && prices.storedValuePerKwh < importPrice;
  if (powerKw > -siteNetKw && !isForSun) return because('battery/cheap-grid', values);
  if (!seesWholeSite || powerKw >= round.site.battery.chargeKw) return because('battery/store-surplus', { powerKw });
  const isPeakAhead = round.plan.some(
    ({ step, stage, netsKwh }) =>
      step.startMs < round.terms.slot.startMs + PEAK_AHEAD_MS && Math.min(...netsKwh) < stage.floorKwh,
  );
  return isPeakAhead ? because('battery/room-for-peak', { powerKw }) : because('battery/export-surplus', values);
}
