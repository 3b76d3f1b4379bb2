import { html, nothing, svg, type TemplateResult } from 'lit-html';
import { HOUR_MS } from '../../common/time';
import { formatNumber } from '../../web/format';
import type { Curve, CurvePoint } from '../logic/curve';

const [WIDTH, HEIGHT, PADDING] = [300, 48, 3];

/** The past as a solid line, and the plan as a dashed one. The caption gives the same in words. */
export function curveFigure({ unit, past, planned, marks }: Curve): TemplateResult | typeof nothing {
  const points = [...past, ...planned];
  const [first, latest, last] = [points[0], past.at(-1), points.at(-1)];
  if (!first || !latest || !last || last[0] <= first[0]) return nothing;
  const values = [...points.map(([, value]) => value), ...marks];
  const lowest = Math.min(...values);
  const range = Math.max(1, Math.max(...values) - lowest);
  const x = (timeMs: number): string => ((WIDTH * (timeMs - first[0])) / (last[0] - first[0])).toFixed(1);
  const y = (value: number): string =>
    (HEIGHT - PADDING - ((HEIGHT - 2 * PADDING) * (value - lowest)) / range).toFixed(1);
  const line = (part: CurvePoint[]): string => part.map(([timeMs, value]) => `${x(timeMs)},${y(value)}`).join(' ');
  const describe = (label: string, part: CurvePoint[], spanMs: number): string => {
    const [from, to] = [Math.min, Math.max].map((pick) => formatNumber(pick(...part.map(([, value]) => value))));
    const span = from === to ? from : `${from} to ${to}`;
    return `${label} ${Math.max(1, Math.round(spanMs / HOUR_MS))} h: ${span}${unit === '%' ? '' : ' '}${unit}`;
  };
  return html`<figure class="curve">
    <svg viewBox="0 0 ${WIDTH} ${HEIGHT}" preserveAspectRatio="none" aria-hidden="true">
      ${marks.map((mark) => svg`<line x1="0" x2=${WIDTH} y1=${y(mark)} y2=${y(mark)} />`)}
      <polyline points=${line(past)} />
      <polyline class="planned" points=${line([latest, ...planned])} />
    </svg>
    <figcaption class="note">
      <span>${describe('Last', past, latest[0] - first[0])}</span>
      <span>${planned.length > 0 ? describe('Planned, next', planned, last[0] - latest[0]) : nothing}</span>
    </figcaption>
  </figure>`;
}
