import { roundTo } from '../../common/numbers';
import { type Html, html } from '../html';
import type { Colour } from './page';

export type Point = [x: number, y: number];

export interface Series {
  label: string;
  colour: Colour;
  /** In rising order of x. */
  points: Point[];
  /** A `step` holds each value until the next point. An `area` is filled down to zero. `marked` shows each point. */
  shape?: 'line' | 'dashed' | 'marked' | 'step' | 'area';
}

export interface LineChart {
  /** With the unit of y. */
  title: string;
  series: Series[];
  xTicks: { at: number; label: string }[];
  /** `decimals` is how many the ticks need to differ. */
  formatY(value: number, decimals: number): string;
  heightPx?: number;
}

interface Scale {
  /** Both give percentages of the plot, so that it stretches to any width while its text keeps its size. */
  x(value: number): number;
  y(value: number): number;
}

const TICK_SPACING_PX = 36;

/** Round values that take in zero and all the data. */
function yTicksFor(values: number[], heightPx: number): { ticks: number[]; decimals: number } {
  const lowest = values.reduce((a, b) => Math.min(a, b), 0);
  const highest = values.reduce((a, b) => Math.max(a, b), 0) || (lowest < 0 ? 0 : 1);
  const roughStep = (highest - lowest) / Math.max(2, heightPx / TICK_SPACING_PX);
  const magnitude = 10 ** Math.floor(Math.log10(roughStep));
  const step = magnitude * ([1, 2, 5].find((factor) => factor * magnitude >= roughStep) ?? 10);
  const first = Math.floor(lowest / step + 1e-6);
  const count = Math.ceil(highest / step - 1e-6) - first + 1;
  const decimals = Math.max(0, -Math.floor(Math.log10(step) + 1e-6));
  return { ticks: Array.from({ length: count }, (_, index) => (first + index) * step), decimals };
}

function percentOf(lowest: number, highest: number): (value: number) => number {
  return (value) => roundTo((100 * (value - lowest)) / (highest - lowest || 1), 2);
}

function pathOf({ points, shape, colour }: Series, { x, y }: Scale): Html {
  const move = ([px, py]: Point, index: number): string =>
    index > 0 && shape === 'step' ? `H${x(px)}V${y(py)}` : `${index > 0 ? 'L' : 'M'}${x(px)} ${y(py)}`;
  const line = points.map(move).join('');
  const area = shape === 'area' && `${line}V${y(0)}H${x(points[0]?.[0] ?? 0)}Z`;
  const dashes = shape === 'dashed' ? '5 4' : 'none';
  return html`${area && html`<path d="${area}" style="fill:var(--${colour})" opacity=".16"/>`}<path d="${line}" fill="none" style="stroke:var(--${colour})" stroke-width="1.6" stroke-dasharray="${dashes}"/>`;
}

function dotsOf({ points, shape, colour }: Series, { x, y }: Scale): Html[] {
  if (shape !== 'marked') return [];
  return points.map(([px, py]) => html`<circle cx="${x(px)}%" cy="${y(py)}%" r="3.5" style="fill:var(--${colour})"/>`);
}

function legendOf({ label, colour, shape }: Series): Html {
  const dashes = shape === 'dashed' ? '5 3' : 'none';
  return html`<span><svg aria-hidden="true"><line x2="100%" y1="50%" y2="50%" style="stroke:var(--${colour})" stroke-width="3" stroke-dasharray="${dashes}"/></svg>${label}</span>`;
}

export function lineChart({ title, series, xTicks, formatY, heightPx = 170 }: LineChart): Html {
  const points = series.flatMap((each) => each.points);
  const xs = [...points.map(([x]) => x), ...xTicks.map(({ at }) => at)].sort((a, b) => a - b);
  const { ticks, decimals } = yTicksFor(
    points.map(([, y]) => y),
    heightPx,
  );
  const scale = { x: percentOf(xs[0] ?? 0, xs.at(-1) ?? 1), y: percentOf(ticks.at(-1) ?? 1, ticks[0] ?? 0) };
  const yLine = (tick: number): Html =>
    html`<line x2="100%" y1="${scale.y(tick)}%" y2="${scale.y(tick)}%"${tick === 0 && html` class="zero"`}/><text x="-8" y="${scale.y(tick)}%" dy="4" text-anchor="end">${formatY(tick, decimals)}</text>`;
  const xLabel = ({ at, label }: LineChart['xTicks'][number]): Html =>
    html`<text x="${scale.x(at)}%" y="100%" dy="18" text-anchor="middle">${label}</text>`;
  return html`<figure>
<figcaption><strong>${title}</strong>${series.length > 1 && series.map(legendOf)}</figcaption>
<div class="plot"><svg height="${heightPx}" role="img" aria-label="${title}">${ticks.map(yLine)}${xTicks.map(xLabel)}
<svg viewBox="0 0 100 100" preserveAspectRatio="none">${series.map((each) => pathOf(each, scale))}</svg>
${series.map((each) => dotsOf(each, scale))}</svg></div>
</figure>\n`;
}
