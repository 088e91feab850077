// The page for Rogue. Each of its panels has a file in this folder, and this file connects them to the server's
// replies.
import type { ConfigTree, RecordReply, RogueState } from '../../protocol';
import { address } from '../address';
import { ask, Loader } from '../api';
import { h, select, setPressed, setText } from '../dom';
import type { Key } from '../keys';
import type { Page } from '../shell';
import { Stepper } from '../stepper';
import { counted, formatCount } from '../text';
import { PayloadPanel } from './payload';
import { ChannelsPanel, RecordsPanel } from './records';
import { TreePanel } from './tree';

const THINNING = 'Thinned: only a few frames a second are listed. The counts of the channels cover all.';
const RENUMBERING = 'The replay skips empty records, so these positions are not those in the file.';
const REPLAY_RATES = [
  ...[10, 100, 10_000].map((rate) => [`${rate}`, `${formatCount(rate)} a second`]),
  ['0', 'Full speed'],
];

type Answer = { record: RecordReply; from: number } | { config: ConfigTree };

export class RoguePage implements Page<RogueState> {
  readonly element: HTMLElement;
  readonly keys: Key[];
  private readonly payload: PayloadPanel = new PayloadPanel(() => this.loader.reload());
  private readonly tree: TreePanel = new TreePanel();
  private readonly channels: ChannelsPanel = new ChannelsPanel((channel) => this.chooseChannel(channel));
  private readonly records: RecordsPanel = new RecordsPanel((index) => this.stepper.goTo(index));
  private readonly replay: HTMLButtonElement = h('button.replay', { onclick: () => this.toggleReplay() }, 'Replay');
  private readonly rate: HTMLSelectElement = select('Speed of the replay', () => undefined, REPLAY_RATES);
  private readonly replayNote: HTMLElement = h('span.note', { role: 'status' });
  private readonly stepper: Stepper;
  private readonly loader: Loader<Answer>;
  private record: RecordReply | undefined;
  /** The replay's latest frame is shown, and not a record of the file. */
  private showsReplay: boolean = false;

  /** `poll` fetches the state at once. */
  constructor(
    private state: RogueState,
    private readonly poll: () => void,
  ) {
    this.stepper = new Stepper(
      'record',
      state,
      () => this.reload(),
      (isForward) => this.stepInList(isForward),
    );
    this.loader = new Loader(
      (signal) => this.load(signal),
      (answer) => this.show(answer),
      (message) => this.showNone(message, true),
      this.payload.element,
    );
    this.keys = [...this.stepper.keys, ...this.payload.keys];
    this.keys.push({ keys: ['/'], does: 'Filter the config', actions: [() => this.tree.filter.select()] });
    if (state.access !== 'peer') {
      this.stepper.element.append(this.replayNote, this.rate, this.replay);
      this.keys.push({ keys: ['r'], does: 'Start or stop the replay', actions: [() => this.toggleReplay()] });
    }
    const panels = [this.channels, this.records, this.payload, this.tree];
    this.element = h('div.page.rogue', {}, this.stepper.element, ...panels.map((panel) => panel.element));
  }

  update(state: RogueState): void {
    const { replay } = (this.state = state);
    this.stepper.update(state);
    this.channels.show(state.channels, address.count('channel'));
    setText(this.replay, replay?.isOpen ? 'Stop' : 'Replay');
    setPressed(this.replay, replay?.isOpen ?? false);
    this.rate.disabled = replay?.isOpen ?? false;
    const sent = replay && `${replay.isOpen ? 'Replaying' : 'Replayed'} ${counted(replay.frames, 'frame')}`;
    setText(this.replayNote, replay?.failure ?? sent ?? '');
    const isListOpen = this.record?.rows.at(-1)?.index === this.record?.index;
    if (isListOpen || this.showsReplay || this.stepper.position === 'latest') this.loader.refresh();
  }

  reload(): void {
    this.showsReplay = false;
    this.channels.show(this.state.channels, address.count('channel'));
    this.loader.reload();
  }

  private async load(signal: AbortSignal): Promise<Answer> {
    if (this.state.count === 0) return { config: await ask<ConfigTree>('config', {}, { signal }) };
    const isReplay = this.showsReplay && (this.state.replay?.frames ?? 0) > 0;
    const where = isReplay ? { n: 'latest', replay: 1 } : { n: this.stepper.position };
    const from = address.count('from') ?? 0;
    const record = await ask<RecordReply>('record', { ...where, channel: address.count('channel'), from }, { signal });
    // With a channel, the server goes to the nearest record of it.
    if (where.n === this.stepper.position && where.n !== 'latest' && where.n !== record.index)
      address.set('record', record.index);
    return { record, from };
  }

  private show(answer: Answer): void {
    const { configChan, phase, count, firstEmpty = count } = this.state;
    if ('config' in answer) {
      this.showNone(phase === 'reading' ? 'No data record has come so far' : 'There are no data records here', false);
      return this.tree.show(answer.config, phase === 'reading' ? 'so far' : 'at the end', configChan);
    }
    const record = (this.record = answer.record);
    if (this.showsReplay && record.index < firstEmpty) address.set('record', record.index);
    this.stepper.arrive(record.index);
    this.records.show(record, firstEmpty < count ? `${THINNING} ${RENUMBERING}` : THINNING);
    this.payload.show(record, answer.from);
    this.tree.show(
      record.config,
      `as at ${record.place ? 'record' : 'frame'} ${formatCount(record.index)}`,
      configChan,
    );
  }

  private showNone(message: string, isFailure: boolean): void {
    this.record = undefined;
    this.records.show(undefined, '');
    this.payload.say(message, isFailure);
    this.tree.show([], 'with no record', this.state.configChan);
  }

  private chooseChannel(channel: number | undefined): void {
    address.set('channel', channel);
    this.channels.show(this.state.channels, channel);
    this.loader.reload();
  }

  /** The list knows the neighbours within a channel, and which frames of a peer are kept. */
  private stepInList(isForward: boolean): boolean {
    if (address.count('channel') === undefined && this.state.access !== 'peer') return false;
    const { current } = this.stepper;
    const rows = this.record?.rows ?? [];
    const row = isForward ? rows.find(({ index }) => index > current) : rows.findLast(({ index }) => index < current);
    if (row) this.stepper.goTo(row.index);
    return true;
  }

  private toggleReplay(): void {
    const starts = !this.state.replay?.isOpen;
    ask('replay', { rate: this.rate.value }, { method: starts ? 'POST' : 'DELETE' }).then(
      () => {
        this.showsReplay ||= starts;
        if (starts) this.state = { ...this.state, replay: { isOpen: true, frames: 0 } };
        this.poll();
      },
      (error: Error) => setText(this.replayNote, error.message),
    );
  }
}
