import { sum } from '../../common/numbers';

/** Voltage and reactive current keep the phases from adding up to the meter's power exactly. */
const TOLERANCE_KW = 0.3;
const TOLERANCE_SHARE = 0.1;

/**
 * Gives unsigned phase readings their direction. A phase exports only if it does in every choice of directions that
 * adds up to the meter, and if a source can explain that: otherwise it counts as load, which errs on the fuse's side.
 */
export function signPhases(sizesKw: readonly number[], meterKw: number, sourcesKw: number): number[] {
  const toleranceKw = TOLERANCE_KW + TOLERANCE_SHARE * sum(sizesKw);
  const mostExportKw = meterKw < -TOLERANCE_KW ? Number.POSITIVE_INFINITY : sourcesKw + toleranceKw;
  const fitting = Array.from({ length: 2 ** sizesKw.length }, (_, choice) =>
    sizesKw.map((kw, phase) => ((choice >> phase) & 1 ? -kw : kw)),
  ).filter(
    (signed) =>
      Math.abs(sum(signed) - meterKw) <= toleranceKw && sum(signed.map((kw) => Math.max(0, -kw))) <= mostExportKw,
  );
  return sizesKw.map((kw, phase) =>
    fitting.length === 0 ? kw : Math.max(...fitting.map((signed) => signed[phase] ?? kw)),
  );
}
