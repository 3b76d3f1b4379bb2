import type { StatementCorrection } from './logic/statement-notes';

const signed = (value: number, decimals: number): string =>
  `${value < 0 ? '−' : '+'}${Math.abs(value).toFixed(decimals)}`;

/** What a correction did, without its note. */
export function describeCorrection(
  { kind, importKwh, exportKwh, amount }: StatementCorrection,
  decimals: number,
): string {
  if (kind === 'meter-reading') {
    const exported = exportKwh === 0 ? '' : ` and export ${signed(exportKwh, 1)} kWh`;
    return `Corrected from the meter: import ${signed(importKwh, 1)} kWh${exported}, which comes to ${signed(amount, decimals)}.`;
  }
  const withheld = `${exportKwh.toFixed(1)} kWh of withheld export`;
  const money = amount.toFixed(decimals);
  return kind === 'released'
    ? `Released ${withheld}: ${money} is credited.`
    : `Rejected ${withheld}: ${money} is not credited.`;
}
