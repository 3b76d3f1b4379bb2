import type { Reason } from '../../common/explanation';
import { roundTo } from '../../common/numbers';
import type { Round } from '../../planning/market/coordinator';
import { storedValuePerKwh } from '../../planning/market/dispatch';
import type { Setting } from './governor';

interface Circumstances {
  round: Round;
  storedKwh: number;
  siteNetKw: number;
  seesWholeSite: boolean;
}

const NORMAL: Reason = {
  code: 'self-consumption',
  text: 'Running as normal: storing surplus and covering the homes is the best it can do now.',
};

/** One sentence on why this is the setting, with the prices that decided it. */
export function reasonFor(
  { mode, powerKw }: Setting,
  { round, storedKwh, siteNetKw, seesWholeSite }: Circumstances,
): Reason {
  if (mode === 'normal') return NORMAL;
  const [buy, sell, worth] = [
    round.terms.importPrice,
    round.terms.exportPrice,
    storedValuePerKwh(round, storedKwh),
  ].map((price) => price.toFixed(3));
  const power = `${roundTo(powerKw, 1)} kW`;
  const later = `a stored kWh is worth ${worth} later`;
  if (mode === 'hold') {
    if (siteNetKw > round.drawLimitKw)
      return { code: 'no-contribution', text: 'Holding: the homes that need energy have used up what they put in.' };
    if (!seesWholeSite && siteNetKw <= 0)
      return { code: 'nothing-to-cover', text: 'Holding: the homes need nothing from the battery now.' };
    return { code: 'save-for-later', text: `Holding: the grid costs ${buy} now, and ${later}.` };
  }
  if (mode === 'discharge') {
    if (powerKw <= siteNetKw)
      return { code: 'cover-site', text: `Discharging at ${power} to cover the homes, as the grid costs ${buy}.` };
    return { code: 'sell', text: `Discharging at ${power}: exporting earns ${sell} now, and ${later}.` };
  }
  if (powerKw > -siteNetKw)
    return { code: 'cheap-grid', text: `Charging at ${power}: the grid costs ${buy} now, and ${later}.` };
  if (!seesWholeSite || powerKw >= round.site.battery.chargeKw)
    return { code: 'store-surplus', text: `Charging at ${power} from the homes' surplus.` };
  return {
    code: 'export-surplus',
    text: `Charging at only ${power}: exported solar earns ${sell} now, and the battery can fill later.`,
  };
}
