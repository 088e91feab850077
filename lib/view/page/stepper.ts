import type { Progress } from '../protocol';
import { address } from './address';
import { fill, h, iconButton, setPressed, setText } from './dom';
import type { Key } from './keys';
import { formatCount } from './text';

const PAGE = 100;

/** The position of the event or record that is wanted, which the address holds under `noun`, and its controls. */
export class Stepper {
  readonly element: HTMLElement = h('nav.stepper');
  readonly keys: Key[];
  private readonly input: HTMLInputElement = h('input.position', { inputMode: 'numeric', autocomplete: 'off' });
  private readonly slider: HTMLInputElement = h('input', { type: 'range', ariaLabel: 'Position', value: '0' });
  private readonly total: HTMLElement = h('span.total');
  private readonly live: HTMLButtonElement = h('button.live', { onclick: () => this.toggleLive() }, 'Latest');
  private readonly buttons: HTMLButtonElement[];
  private progress: Progress;
  private shown: number = 0;

  /** `neighbour` takes a single step where that is not simply to the next position, and tells whether it has. */
  constructor(
    private readonly noun: 'event' | 'record',
    progress: Progress,
    private readonly onMove: () => void,
    neighbour: (isForward: boolean) => boolean,
  ) {
    this.progress = progress;
    const step = (by: number) => (): unknown => neighbour(by > 0) || this.moveBy(by);
    const [first, last] = [(): void => this.moveBy(-Infinity), (): void => this.goToLast()];
    this.buttons = [
      iconButton('first', `First ${noun}`, first),
      iconButton('previous', `Previous ${noun}`, step(-1)),
      iconButton('next', `Next ${noun}`, step(1)),
      iconButton('last', `Last ${noun}`, last),
    ];
    this.keys = [
      { keys: ['ArrowLeft', 'ArrowRight'], does: `Previous or next ${noun}`, actions: [step(-1), step(1)] },
      {
        keys: ['PageUp', 'PageDown'],
        does: `${PAGE} back or on`,
        actions: [-PAGE, PAGE].map((by) => () => this.moveBy(by)),
      },
      { keys: ['Home', 'End'], does: `First or last ${noun}`, actions: [first, last] },
      { keys: ['g'], does: `Go to a position`, actions: [() => this.input.select()] },
    ];
    if (progress.access !== 'file') {
      this.keys.push({ keys: ['p'], does: 'Pause, or follow the latest', actions: [() => this.toggleLive()] });
    }
    this.input.ariaLabel = `Position of the ${noun}`;
    this.input.onchange = () => this.takeInput();
    this.input.onblur = () => this.render();
    this.slider.oninput = () => this.goTo(this.slider.valueAsNumber);
    this.slider.onpointerup = () => this.slider.blur();
    this.slider.disabled = progress.access === 'peer';
    this.live.hidden = progress.access === 'file';
    const label = h('label', {}, noun === 'event' ? 'Event' : 'Record', this.input);
    fill(this.element, h('div.group', {}, ...this.buttons), label, this.total, this.slider, this.live);
  }

  get position(): number | 'latest' {
    const isLatest = this.progress.access !== 'file' || address.get(this.noun) === 'latest';
    return address.count(this.noun) ?? (isLatest ? 'latest' : 0);
  }

  /** The position that steps start from. */
  get current(): number {
    return this.position === 'latest' ? this.shown : this.position;
  }

  /** A file can be browsed ahead of the scan that counts it. */
  private get end(): number {
    const { access, phase, count } = this.progress;
    return access === 'file' && phase === 'reading' ? Infinity : count;
  }

  update(progress: Progress): void {
    this.progress = progress;
    this.render();
  }

  /** The server has answered with this one. */
  arrive(index: number): void {
    this.shown = index;
    this.render();
  }

  goTo(position: number | 'latest'): void {
    address.set(this.noun, position);
    this.render();
    this.onMove();
  }

  private moveBy(by: number): void {
    const { count, access } = this.progress;
    if (count > 0 && access !== 'peer') this.goTo(Math.max(0, Math.min(this.end - 1, this.current + by)));
  }

  private goToLast(): void {
    if (this.progress.access === 'file' && this.end < Infinity) this.moveBy(Infinity);
    else this.goTo('latest');
  }

  private toggleLive(): void {
    this.goTo(this.position === 'latest' ? this.shown : 'latest');
  }

  private takeInput(): void {
    const text = this.input.value.replace(/[\s,_]/g, '');
    if (/^\d{1,15}$/.test(text)) this.goTo(Number(text));
    this.input.blur();
  }

  private render(): void {
    const { current, input, slider, buttons } = this;
    const { count, phase, access } = this.progress;
    if (document.activeElement !== input) input.value = String(current);
    Object.assign(slider, { max: String(Math.max(0, count - 1)), value: String(current) });
    setText(this.total, `of ${formatCount(count)}${phase === 'reading' ? ' so far' : ''}`);
    setPressed(this.live, this.position === 'latest');
    buttons[0].disabled = current === 0 || access === 'peer';
    buttons[1].disabled = current === 0;
    buttons[2].disabled = buttons[3].disabled = current >= this.end - 1;
  }
}
