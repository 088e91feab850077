// The page for FCIO and ORCA. Each of its panels has a file in this folder, and this file connects them to the server's
// replies.
import { formatNumberList, parseNumberList } from '../../../common/format';
import type { EventReply, FcioState, FindReply } from '../../protocol';
import { address } from '../address';
import { ask, Loader, type Parameters } from '../api';
import { changeDetector, fill, h, iconButton, optionsOf, select, setText } from '../dom';
import type { Key } from '../keys';
import type { Page } from '../shell';
import { Stepper } from '../stepper';
import { counted, formatNumber } from '../text';
import { CardsPanel } from './cards';
import { ChannelsPanel } from './channels';
import { HeaderPanel } from './header';
import { RatePanel } from './rate';
import { SpectrumPanel } from './spectrum';
import { WaveformPanel } from './waveforms';

/** Those that the address names. Without any, the server chooses for each event. */
function chosenChannels(): string | undefined {
  const text = address.get('channels');
  return text === '' || parseNumberList(text ?? '') ? text : undefined;
}

function emptyText({ phase, recEvents }: FcioState): string {
  if (recEvents > 0) return `There are no waveforms here, only ${counted(recEvents, 'RecEvent')}`;
  return phase === 'reading' || phase === 'waiting' ? 'No event has come so far' : 'There are no events here';
}

export class FcioPage implements Page<FcioState> {
  readonly element: HTMLElement;
  readonly keys: Key[];
  private readonly waveforms: WaveformPanel = new WaveformPanel(() => this.reload());
  private readonly header: HeaderPanel = new HeaderPanel();
  private readonly spectrum: SpectrumPanel = new SpectrumPanel(() => void this.enterRegion());
  private readonly rate: RatePanel = new RatePanel();
  private readonly cards: CardsPanel = new CardsPanel();
  private readonly channels: ChannelsPanel = new ChannelsPanel((channels) => this.choose(channels));
  private readonly setups: HTMLSelectElement = select('Stream and Config', (id) => this.goToSetup(id));
  private readonly searchLabel: HTMLElement = h('span.note');
  private readonly region: HTMLButtonElement = h('button.region', {
    title: 'Step through all events again',
    onclick: () => this.leaveRegion(),
  });
  private readonly searchNote: HTMLElement = h('span.note', { role: 'status' });
  private readonly hasNewSetups: (labels: unknown) => boolean = changeDetector();
  private readonly stepper: Stepper;
  private readonly loader: Loader<EventReply>;
  private search: AbortController | undefined;
  private event: EventReply | undefined;
  /** The latest search's result, whose channel is drawn with that event. */
  private found: FindReply = {};
  private isMissing: boolean = true;

  constructor(private state: FcioState) {
    const neighbour = (isForward: boolean): boolean => {
      // Of a peer, only some events are kept.
      if (!this.spectrum.region && state.access !== 'peer') return false;
      void this.find(isForward, this.regionTest() ?? {});
      return true;
    };
    this.stepper = new Stepper('event', state, () => this.reload(), neighbour);
    this.loader = new Loader(
      (signal) => this.load(signal),
      (event) => this.show(event),
      (message) => this.showNone(message, true),
      this.waveforms.element,
    );
    const finds = [false, true].map((isForward) => (): void => {
      void this.find(isForward, this.regionTest() ?? { setup: this.event?.setup, channels: this.soughtChannels() });
    });
    const finder = h(
      'div.group.finder',
      {},
      iconButton('previous', 'Previous event with these channels', finds[0]),
      iconButton('next', 'Next event with these channels', finds[1]),
    );
    this.stepper.element.append(this.searchNote, this.region, this.searchLabel, finder, this.setups);
    this.keys = [
      ...this.stepper.keys,
      {
        keys: ['Shift+ArrowLeft', 'Shift+ArrowRight'],
        does: 'Previous or next event with these channels',
        actions: finds,
      },
      ...this.channels.keys,
      ...this.waveforms.keys,
      ...this.spectrum.keys,
      { keys: ['Escape'], does: 'Leave the region of the spectrum', actions: [(): void => this.leaveRegion()] },
    ];
    const rowOf = (name: string, ...panels: { element: HTMLElement }[]): HTMLElement =>
      h(`div.row.${name}`, {}, ...panels.map(({ element }) => element));
    const rows = [
      rowOf('event', this.channels, this.waveforms, this.header),
      rowOf('counts', this.spectrum),
      rowOf('run', this.rate, this.cards),
    ];
    this.element = h('div.page.fcio', {}, this.stepper.element, ...rows);
  }

  update(state: FcioState): void {
    this.state = state;
    this.stepper.update(state);
    if (this.isMissing || this.stepper.position === 'latest') this.loader.refresh();
    this.updateRun();
  }

  reload(): void {
    this.search?.abort();
    setText(this.searchNote, '');
    this.loader.reload();
  }

  private load(signal: AbortSignal): Promise<EventReply> | undefined {
    if (this.state.count === 0) return void this.showNone(emptyText(this.state), false);
    const n = this.stepper.position;
    const focus = n === this.found.index ? this.found.channel : undefined;
    return ask('event', { n, channels: chosenChannels(), focus, filters: address.get('filters') }, { signal });
  }

  private show(event: EventReply): void {
    this.event = event;
    this.isMissing = false;
    this.stepper.arrive(event.index);
    this.waveforms.show(event);
    this.header.show(event);
    this.channels.show(event, parseNumberList(chosenChannels() ?? ''), chosenChannels() === undefined);
    this.updateRun();
  }

  private showNone(message: string, isFailure: boolean): void {
    this.isMissing = true;
    this.waveforms.say(message, isFailure);
    this.header.show(undefined);
    this.channels.clear();
  }

  /** The panels that sum over the run, which follow the event's stream and Config. */
  private updateRun(): void {
    const { state, event, setups } = this;
    const setup = event ? state.setups.find(({ id }) => id === event.setup) : state.setups[0];
    const labels = state.setups.map(({ id, streamid, channels, samples, firstEvent }) => [
      id,
      `Stream ${streamid} · ${channels} × ${samples} samples · ${firstEvent === undefined ? 'no events' : `from event ${firstEvent}`}`,
    ]);
    if (this.hasNewSetups(labels)) fill(setups, ...optionsOf(labels));
    setText(this.searchLabel, this.soughtChannels() === undefined ? 'Same stream and Config' : 'Same channels');
    setups.hidden = labels.length < 2;
    setups.value = setup?.id ?? '';
    const absent = state.phase === 'reading' && state.access === 'file' ? 'Scanning…' : 'Nothing to show';
    const scope = { setup: setup?.id, absent, version: JSON.stringify([state.phase, state.bytes, state.amplitudes]) };
    for (const panel of [this.channels, this.header, this.spectrum]) panel.element.hidden = state.count === 0;
    const [chosen, { region }] = [chosenChannels(), this.spectrum];
    this.region.hidden = !region;
    setText(this.region, region ? `Only events from ${region.map((end) => formatNumber(end, 7)).join(' to ')} ✕` : '');
    this.spectrum.update(scope, chosen === undefined ? undefined : (parseNumberList(chosen) ?? []), state);
    this.rate.update(scope);
    this.cards.update(scope);
  }

  /** The parameters that limit a search to the picked region of the spectrum, if there is one. */
  private regionTest(): Parameters | undefined {
    const { region } = this.spectrum;
    return region && { setup: this.event?.setup, ...this.spectrum.subject(), from: region[0], to: region[1] };
  }

  /** Goes to the region's next event or, if there is no later one, to its first. */
  private async enterRegion(): Promise<void> {
    this.updateRun();
    const test = this.regionTest();
    if (!test || (await this.find(true, test)) !== 'none') return;
    if ((await this.find(true, { ...test, n: undefined })) === 'none')
      setText(this.searchNote, 'No event is in this region');
  }

  private leaveRegion(): void {
    address.set('region', undefined);
    this.reload();
  }

  /** Among several streams, a search with no channels chosen steps through one of them. */
  private soughtChannels(): string | undefined {
    return chosenChannels() || (this.state.setups.length > 1 ? undefined : (this.event?.channels.join() ?? ''));
  }

  private choose(channels: number[] | undefined): void {
    // A shared address must name its event too.
    if (this.stepper.position !== 'latest') address.set('event', this.stepper.position);
    address.set('channels', channels && formatNumberList(channels));
    this.reload();
  }

  private goToSetup(id: string): void {
    const first = this.state.setups.find((setup) => setup.id === id)?.firstEvent;
    for (const name of ['channels', 'region']) address.set(name, undefined);
    if (this.state.access === 'peer') void this.find(false, { setup: id, n: this.state.count });
    else if (first !== undefined) this.stepper.goTo(first);
    else this.updateRun();
  }

  private async find(isForward: boolean, test: Parameters): Promise<'found' | 'none' | 'failed'> {
    this.search?.abort();
    const { signal } = (this.search = new AbortController());
    const parameters = { n: this.stepper.current, direction: isForward ? 'on' : 'back', ...test };
    const slow = setTimeout(() => signal.aborted || setText(this.searchNote, 'Searching…'), 200);
    try {
      const found = await ask<FindReply>('find', parameters, { signal });
      if (found.index === undefined) {
        setText(this.searchNote, `No ${isForward ? 'later' : 'earlier'} one`);
        return 'none';
      }
      this.found = found;
      this.stepper.goTo(found.index);
      return 'found';
    } catch (error) {
      if (!signal.aborted) setText(this.searchNote, (error as Error).message);
      return 'failed';
    } finally {
      clearTimeout(slow);
    }
  }
}
