import uPlot from 'uplot';
import { changeDetector, fill, h } from './dom';
import { axesOf, type Drawing, type Line, scalesOf, seriesOf, type Span } from './drawing';
import { drawOverlay } from './overlay';
import { formatNumber } from './text';

const MOST_IN_TOOLTIP = 8;
/** A shorter drag is a click, which picks this many pixels to either side. */
const CLICK_PIXELS = 4;
const DOUBLE_CLICK_MS = 250;

function entryOf({ label, colour }: Line, value?: string): HTMLElement {
  const swatch = h('i.swatch');
  swatch.style.background = `var(${colour})`;
  return h('span.entry', {}, swatch, label, value && h('b', {}, value));
}

/** A uPlot that fills its element, follows the theme, and keeps its zoom from one drawing to the next. */
export class Chart {
  zoom: Span | undefined;
  private readonly area: HTMLElement = h('div.area');
  private readonly legend: HTMLElement = h('div.legend');
  private readonly message: HTMLElement = h('p.message', { role: 'status' }, 'Loading…');
  private readonly tooltip: HTMLElement = h('div.tooltip', { hidden: true });
  private readonly reset: HTMLElement = h('button.reset', { hidden: true, onclick: () => this.zoomTo() }, 'Reset zoom');
  readonly element: HTMLElement = h('div.chart', {}, this.area, this.legend, this.message, this.reset);
  private readonly hasNewLook: (look: unknown) => boolean = changeDetector();
  private drawing: Drawing | undefined;
  private plot: uPlot | undefined;

  private pressed: PointerEvent | undefined;
  private click: number | undefined;

  /** `onPick` gets the span around a click, or that of a drag with Shift. */
  constructor(
    private readonly onZoom?: () => void,
    private readonly onPick?: (span: Span) => void,
  ) {
    this.area.onpointerdown = (event) => (this.pressed = event);
    this.area.onpointerup = (event) => this.pickAt(event);
    new ResizeObserver(() => this.plot?.setSize(this.size())).observe(this.area);
    addEventListener('themechange', () => this.drawing && this.draw(this.drawing));
  }

  draw(drawing: Drawing): void {
    const { x, lines } = (this.drawing = drawing);
    const look = { ...drawing, x: undefined, lines: undefined, band: undefined, marks: undefined };
    const data = [x, ...lines.map((line) => line.values)] as uPlot.AlignedData;
    const styles = lines.map((line) => ({ ...line, values: undefined }));
    this.message.hidden = true;
    if (this.hasNewLook([look, styles, document.documentElement.dataset.theme]) || !this.plot) {
      this.plot?.destroy();
      fill(this.legend, ...lines.map((line) => entryOf(line)));
      this.plot = new uPlot(this.options(drawing), data, this.area);
      this.plot.over.append(this.tooltip);
    } else {
      this.plot.setData(data);
    }
    this.reset.hidden = !this.zoom;
  }

  /** Shows a message in place of the lines. */
  say(message: string, isFailure: boolean = false): void {
    this.plot?.destroy();
    this.plot = this.drawing = undefined;
    fill(this.legend);
    fill(this.message, message);
    this.message.classList.toggle('failure', isFailure);
    this.message.hidden = false;
    this.reset.hidden = !this.zoom;
  }

  /** With no span, it shows all. */
  zoomTo(span?: Span): void {
    this.zoom = span;
    this.reset.hidden = !span;
    if (this.drawing) this.draw(this.drawing);
    this.onZoom?.();
  }

  /** Widens what is shown by a factor, about its middle. */
  zoomBy(factor: number): void {
    const [min, max] = this.span();
    const x = this.drawing?.x ?? [];
    const [middle, half] = [(min + max) / 2, ((max - min) / 2) * factor];
    const [first, last] = [x[0], x[x.length - 1]];
    if (middle - half <= first && middle + half >= last) this.zoomTo();
    else if (half > x[1] - first) this.zoomTo([Math.max(first, middle - half), Math.min(last, middle + half)]);
  }

  private span(): Span {
    const x = this.drawing?.x ?? [0];
    const [first, last] = [x[0], x[x.length - 1]];
    return this.zoom ?? (first < last ? [first, last] : [first - 1, first + 1]);
  }

  private size(): { width: number; height: number } {
    return { width: this.area.clientWidth, height: this.area.clientHeight };
  }

  private options(drawing: Drawing): uPlot.Options {
    const dblclick = (): uPlot.Cursor.MouseListener => () => (clearTimeout(this.click), this.zoomTo(), null);
    return {
      ...this.size(),
      padding: [12, drawing.rightLabel ? 0 : 18, 0, 0],
      legend: { show: false },
      cursor: { y: false, points: { show: false }, drag: { setScale: false, dist: CLICK_PIXELS }, bind: { dblclick } },
      scales: scalesOf(drawing, () => this.span()),
      axes: axesOf(drawing),
      series: seriesOf(drawing),
      hooks: {
        draw: [(plot) => this.drawing && drawOverlay(plot, this.drawing)],
        setSelect: [(plot) => this.zoomToSelection(plot)],
        setCursor: [(plot) => this.showValues(plot)],
      },
    };
  }

  private zoomToSelection(plot: uPlot): void {
    const { left, width } = plot.select;
    if (width < CLICK_PIXELS) return;
    plot.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
    const span: Span = [plot.posToVal(left, 'x'), plot.posToVal(left + width, 'x')];
    if (this.pressed?.shiftKey && this.onPick) this.onPick(span);
    else this.zoomTo(span);
  }

  private pickAt({ clientX, target, button }: PointerEvent): void {
    const { plot, pressed, onPick } = this;
    const isClick = pressed && button === 0 && Math.abs(clientX - pressed.clientX) < CLICK_PIXELS;
    if (!plot || !onPick || !isClick || target !== plot.over) return;
    const left = clientX - plot.over.getBoundingClientRect().left;
    const span: Span = [plot.posToVal(left - CLICK_PIXELS, 'x'), plot.posToVal(left + CLICK_PIXELS, 'x')];
    // It waits to see whether this is the start of a double click, which resets the zoom.
    clearTimeout(this.click);
    this.click = setTimeout(() => onPick(span), DOUBLE_CLICK_MS);
  }

  private showValues(plot: uPlot): void {
    const { idx, left = -1, top = 0 } = plot.cursor;
    const { tooltip, drawing } = this;
    tooltip.hidden = left < 0 || idx === null || idx === undefined;
    if (tooltip.hidden || !drawing) return;
    // A step's value holds from its own x to the next.
    const isBeforeStep = drawing.isStepped && plot.posToVal(left, 'x') < drawing.x[idx as number];
    const at = Math.max(0, Number(idx) - Number(isBeforeStep ?? 0));
    const distance = (line: Line): number => Math.abs(plot.valToPos(line.values[at] ?? 0, 'y') - top);
    const lines = drawing.lines.filter((line) => line.values[at] !== null);
    const nearest = new Set([...lines].sort((a, b) => distance(a) - distance(b)).slice(0, MOST_IN_TOOLTIP));
    const entries = lines.filter((line) => nearest.has(line));
    const title = h('span.entry', {}, drawing.xLabel, h('b', {}, formatNumber(drawing.x[at])));
    fill(tooltip, title, ...entries.map((line) => entryOf(line, formatNumber(line.values[at] as number))));
    const isOnLeft = left > plot.over.clientWidth / 2;
    tooltip.style.transform = `translateX(calc(${left}px ${isOnLeft ? '- 100% - 12px' : '+ 12px'}))`;
  }
}
