import type { EnergyPrice, EnergySettings } from '../../../src/platform/home-assistant/energy-settings';
import type { Values } from '../../shared/browser/form';
import type { EnergyFill } from '../../shared/browser/home-rows';
import { draftOf } from './timetable-draft';

const isShared = (prices: EnergyPrice[]): boolean =>
  new Set(prices.map(({ entityId, fixedPerKwh }) => entityId ?? fixedPerKwh)).size === 1;

export function fromEnergySettings({ importPrices, exportPrices }: EnergySettings, values: Values): EnergyFill {
  const [buying, selling] = [importPrices[0], isShared(exportPrices) ? exportPrices[0] : undefined];
  const imports = buying?.entityId
    ? { source: 'entity', priceEntity: buying.entityId }
    : buying && { source: 'timetable', timetable: { ...draftOf(values.timetable), importPrice: buying.fixedPerKwh } };
  const exports = selling?.entityId
    ? { exportSource: 'entity', exportEntity: selling.entityId }
    : selling && { exportSource: 'fixed', exportPrice: selling.fixedPerKwh };
  const remarks = [
    !buying && 'They have no import price.',
    buying &&
      !isShared(importPrices) &&
      'Their meters have different prices, and this is the first. Add the others with their hours.',
    exportPrices.length > 0 && !selling && 'They have several export prices, so enter that yourself.',
  ];
  return { changes: { ...imports, ...exports }, remark: remarks.filter(Boolean).join(' ') };
}
