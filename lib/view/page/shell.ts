// The frame around a source's page: its name, how far it has been read, and what has gone wrong.
import type { State } from '../protocol';
import { sourceIndex } from './api';
import { changeDetector, fill, h, iconButton, select, setText } from './dom';
import { bindKeys, type Key } from './keys';
import { counted, formatBytes } from './text';
import { toggleTheme } from './theme';

/** The page of one format. */
export interface Page<S extends State = State> {
  readonly element: HTMLElement;
  readonly keys: Key[];
  /** The server's state has changed. */
  update(state: S): void;
  /** The address has changed. */
  reload(): void;
}

type Notice = [kind: 'failure' | 'warning', title: string, ...details: string[]];

function statusOf({ phase, access, bytes, totalBytes }: State): [kind: string, text: string] {
  if (phase === 'waiting') return ['waiting', 'Waiting'];
  if (phase === 'failed') return ['failure', `Stopped after ${formatBytes(bytes)}`];
  if (phase === 'done') return ['done', access === 'file' ? formatBytes(totalBytes ?? bytes) : 'Ended'];
  if (access !== 'file') return ['live', `${access === 'peer' ? 'Live' : 'Following'} · ${formatBytes(bytes)}`];
  return ['waiting', `Scanning · ${formatBytes(bytes)}${totalBytes ? ` of ${formatBytes(totalBytes)}` : ''}`];
}

function noticesOf(state: State): Notice[] {
  const { failure, damage, damageCount, access } = state;
  const notices: Notice[] = [];
  const advice =
    access !== 'peer' && / at byte /.test(failure ?? '') ? ['With --recover it goes on after damage.'] : [];
  if (failure)
    notices.push(['failure', 'Reading has stopped, and only what came before is shown.', failure, ...advice]);
  const more = damageCount > damage.length ? [`… and ${damageCount - damage.length} more`] : [];
  if (damageCount > 0)
    notices.push(['warning', `Data is lost in ${counted(damageCount, 'place')}.`, ...damage, ...more]);
  if ('unsurveyed' in state && state.unsurveyed > 0) {
    notices.push(['warning', `There are too many Configs: ${counted(state.unsurveyed, 'event')} are in no spectrum.`]);
  }
  return notices;
}

export class Shell {
  private readonly format: HTMLElement = h('span.badge', { hidden: true });
  private readonly status: HTMLElement = h('span.status');
  private readonly progress: HTMLProgressElement = h('progress', { hidden: true, ariaLabel: 'Scan' });
  private readonly notices: HTMLElement = h('div.notices', { role: 'alert' });
  private readonly main: HTMLElement = h('main');
  private readonly hasNewNotices: (notices: Notice[]) => boolean = changeDetector();
  private help: HTMLDialogElement | undefined;

  constructor(private readonly names: string[]) {
    const name = names[sourceIndex] ?? '';
    const choices = names.map((text, i) => [String(i), text]);
    const chooser = select('Source', (index) => (location.hash = `source=${index}`), choices);
    chooser.value = String(sourceIndex);
    document.title = `${name.startsWith('tcp://') ? name : name.replace(/.*\//, '')} – daqio`;
    const bar = h(
      'header.bar',
      {},
      h('span.brand', {}, h('img', { src: 'icon.svg', alt: '' }), 'daqio'),
      names.length === 1 && name ? h('h1', { title: name }, name) : chooser,
      this.format,
      this.status,
      iconButton('keys', 'Keys', () => this.help?.showModal()),
      iconButton('theme', 'Light or dark', toggleTheme),
      this.progress,
    );
    fill(document.body, bar, this.notices, this.main);
  }

  show(page: Page): void {
    this.help = bindKeys([...page.keys, { keys: ['t'], does: 'Light or dark', actions: [toggleTheme] }]);
    fill(this.main, page.element, this.help);
  }

  update(state: State): void {
    const { format, compression, phase, bytes, totalBytes } = state;
    this.format.hidden = !format;
    setText(this.format, compression === 'none' ? `${format}` : `${format} · ${compression}`);
    this.progress.hidden = phase !== 'reading' || !totalBytes;
    this.progress.value = totalBytes ? bytes / totalBytes : 0;
    this.setStatus(...statusOf(state));
    this.notify(noticesOf(state));
    if (format) return;
    const name = this.names[sourceIndex];
    const waiting = [h('h2', {}, 'Waiting for data'), h('p', {}, `Nothing has come from ${name} yet.`)];
    fill(this.main, h('div.blank', {}, ...(phase === 'failed' ? [h('h2', {}, 'Nothing to show')] : waiting)));
  }

  disconnect(message: string): void {
    this.setStatus('failure', 'Disconnected');
    this.notify([
      ['failure', `${message.replace(/\.$/, '')}.`, 'What is shown may be out of date. The page keeps trying.'],
    ]);
  }

  private setStatus(kind: string, text: string): void {
    this.status.dataset.kind = kind;
    setText(this.status, text);
  }

  private notify(notices: Notice[]): void {
    if (!this.hasNewNotices(notices)) return;
    const elements = notices.map(([kind, title, ...details]) =>
      h(`div.notice.${kind}`, {}, h('strong', {}, title), ...details.map((detail) => h('p', {}, detail))),
    );
    fill(this.notices, ...elements);
  }
}
