// What the chart draws besides its lines: the coming hours' shade, the present moment and the appliances' runs.
import type uPlot from 'uplot';
import { clamp } from '../../common/numbers';
import type { Timeline } from '../dashboard/model';

export const LANE_HEIGHT_PX = 30;
export const TIME_AXIS_HEIGHT_PX = 30;
const BAR_HEIGHT_PX = 8;

export function themeValue(name: string): string {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);
}

export function chartFont(): string {
  return `12px ${themeValue('font')}`;
}

/** Draws in CSS pixels, whatever the screen's density. */
function drawing(
  plot: uPlot,
  draw: (pen: CanvasRenderingContext2D, area: DOMRect, xOf: (timeMs: number) => number) => void,
): void {
  const { left, top, width, height } = plot.bbox;
  const density = plot.ctx.canvas.width / plot.width;
  const area = new DOMRect(left / density, top / density, width / density, height / density);
  const pen = plot.ctx;
  pen.save();
  pen.scale(density, density);
  Object.assign(pen, { font: chartFont(), textAlign: 'left', textBaseline: 'alphabetic', lineWidth: 1 });
  pen.setLineDash([]);
  draw(pen, area, (timeMs) => clamp(area.left + plot.valToPos(timeMs, 'x'), area.left, area.right));
  pen.restore();
}

export function drawFuture(plot: uPlot, { nowMs }: Timeline): void {
  drawing(plot, (pen, area, xOf) => {
    const nowX = xOf(nowMs);
    pen.fillStyle = themeValue('shade');
    pen.fillRect(nowX, area.top, area.right - nowX, area.height);
    pen.fillStyle = themeValue('muted');
    pen.textAlign = 'right';
    if (area.right - nowX > 90) pen.fillText('Expected', area.right, area.top - 8);
    pen.fillStyle = themeValue('ink');
    pen.textAlign = 'center';
    pen.fillText('Now', nowX, area.top - 8);
    pen.fillRect(nowX - 0.5, area.top - 3, 1, area.height + 3);
  });
}

export function drawLanes(plot: uPlot, { lanes }: Timeline): void {
  drawing(plot, (pen, area, xOf) => {
    lanes.forEach(({ name, runs }, index) => {
      const barTop = area.bottom + TIME_AXIS_HEIGHT_PX + (index + 1) * LANE_HEIGHT_PX - BAR_HEIGHT_PX - 2;
      const bar = (left: number, right: number, colour: string): void => {
        pen.fillStyle = colour;
        pen.beginPath();
        pen.roundRect(left, barTop, Math.max(2, right - left), BAR_HEIGHT_PX, 3);
        pen.fill();
      };
      pen.fillStyle = themeValue('muted');
      pen.fillText(name, area.left, barTop - 5, area.width);
      bar(area.left, area.right, themeValue('shade'));
      const [ran, planned] = [themeValue('homes'), themeValue('planned')];
      for (const { startMs, endMs, isPlanned } of runs) bar(xOf(startMs), xOf(endMs), isPlanned ? planned : ran);
    });
  });
}
