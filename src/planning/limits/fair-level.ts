/** One who stands at `from`, and has no use for more than `to`. */
export interface Span {
  from: number;
  to: number;
}

/** Max-min fairness: the level that all can be raised to with `amount`. Infinite when there is enough for all. */
export function fairLevel(spans: readonly Span[], amount: number): number {
  const open = spans.filter(({ from, to }) => to > from);
  const starts = Float64Array.from(open, ({ from }) => from).sort();
  const ends = Float64Array.from(open, ({ to }) => to).sort();
  let level = starts[0] ?? 0;
  let left = Math.max(0, amount);
  for (let started = 0, ended = 0; ended < ends.length; ) {
    const start = starts[started] ?? Number.POSITIVE_INFINITY;
    const next = Math.min(start, ends[ended] as number);
    const rising = started - ended;
    if (rising * (next - level) > left) return level + left / rising;
    left -= rising * (next - level);
    level = next;
    if (next === start) started++;
    else ended++;
  }
  return Number.POSITIVE_INFINITY;
}
