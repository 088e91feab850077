// What a chart draws over its lines: a shaded band, and labelled points.
import uPlot from 'uplot';
import type { Drawing } from './drawing';
import { cssValue } from './theme';

const LABEL_HEIGHT = 13;

export function drawOverlay(plot: uPlot, { band, marks = [] }: Drawing): void {
  const { ctx, bbox } = plot;
  const scale = uPlot.pxRatio;
  ctx.save();
  ctx.beginPath();
  ctx.rect(bbox.left, bbox.top, bbox.width, bbox.height);
  ctx.clip();
  if (band) {
    const [left, right] = band.map((value) => plot.valToPos(value, 'x', true));
    Object.assign(ctx, { fillStyle: cssValue('--warning'), globalAlpha: 0.28 });
    ctx.fillRect(left, bbox.top, Math.max(right - left, 2 * scale), bbox.height);
  }
  const font = `${11 * scale}px ${cssValue('--font')}`;
  Object.assign(ctx, {
    fillStyle: cssValue('--text'),
    globalAlpha: 1,
    font,
    textAlign: 'right',
    textBaseline: 'middle',
  });
  // The marks of a pulse rise in order. Each label stays above the one before, so that none hides another.
  let labelY = Infinity;
  for (const mark of marks) {
    const [x, y] = [plot.valToPos(mark.x, 'x', true), plot.valToPos(mark.y, 'y', true)];
    labelY = Math.min(marks[0] === mark ? y - 8 * scale : y, labelY - LABEL_HEIGHT * scale);
    ctx.beginPath();
    ctx.arc(x, y, 3 * scale, 0, 2 * Math.PI);
    ctx.fill();
    ctx.fillText(mark.label, x - 7 * scale, Math.max(labelY, bbox.top + 6 * scale));
  }
  ctx.restore();
}
