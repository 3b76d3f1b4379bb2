/** No home's meter is doubted below this, however quiet it usually is: a car may start charging. */
const ALWAYS_PLAUSIBLE_KW = 50;
const TIMES_BUSY = 30;

/** The power that a meter stays under for nine tenths of the time in which it moves. Glitches do not shift it. */
export function busyKw(powersKw: ArrayLike<number>): number {
  const moving = Float64Array.from(powersKw, Math.abs)
    .filter((kw) => kw > 0)
    .sort();
  return moving[Math.floor((moving.length - 1) * 0.9)] ?? 0;
}

/** Above this, a meter's past reading is a glitch. It follows the meter's own size, so it suits a flat and a farm. */
export function plausibleKw(powersKw: ArrayLike<number>): number {
  return Math.max(ALWAYS_PLAUSIBLE_KW, TIMES_BUSY * busyKw(powersKw));
}
