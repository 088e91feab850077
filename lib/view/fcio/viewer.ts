import { formatCount } from '../../common/format';
import type { OpenSource } from '../../io/source';
import { type FCIO, fcioOpenAsync, type Source, type SourceOptions } from '../../fcio';
import type { Pass, Viewer } from '../pass';
import { type EventReply, type FcioState, MOST_DRAWN, type SpectrumReply } from '../protocol';
import { type Query, Refusal, type Routes } from '../query';
import { Recent } from '../shelf';
import { Thinner, KEPT_PER_SECOND } from '../thinner';
import { Amplitudes } from './amplitudes';
import { describe } from './describe';
import { EventFile, type Test } from './event-file';
import { setupOf, type Snapshot, Walk } from './snapshot';
import { type Setup, Survey } from './survey';

/** Passes the events of the setup that have one of the channels, where the query names these. */
function testOf(query: Query): Test {
  const [setup, channels] = [query.text('setup'), query.list('channels')];
  return (glimpse) =>
    (setup === undefined || setupOf(glimpse) === setup) &&
    (channels?.some((channel) => glimpse.event.trace_list.includes(channel)) ?? true);
}

/** FCIO or ORCA. One reader surveys it all, while a second fetches a file's events as they are asked for. */
export class FcioViewer implements Viewer {
  readonly routes: Routes = {
    'GET event': (query) => this.event(query),
    'GET find': async (query) => ({ index: await this.find(query) }),
    'GET spectrum': (query) => this.spectrum(query),
    'GET timeline': (query) => this.setup(query).timeline.report(),
    'GET cards': (query) => this.setup(query).cards.report(query.count('card') ?? 0),
  };

  private readonly survey: Survey = new Survey();
  private readonly recent: Recent<Snapshot> = new Recent();
  private readonly file: EventFile | undefined;
  private readonly amplitudes: Map<string, Amplitudes> = new Map();
  /** For the readers beside the survey's, which reports each loss. */
  private readonly quietOptions: SourceOptions;
  private readonly maxRate: number;
  private io: FCIO | undefined;

  constructor(
    private readonly source: OpenSource,
    private readonly pass: Pass,
  ) {
    const { streamid, recover, maxRate } = pass.options;
    this.quietOptions = { streamid, recover, signal: pass.signal, onDamage: () => undefined };
    const isPeer = pass.progress.access === 'peer';
    this.file = isPeer ? undefined : new EventFile(pass.peer, source.identity.size !== undefined, this.quietOptions);
    this.maxRate = isPeer ? maxRate : 0;
  }

  async read(): Promise<void> {
    const { pass, survey } = this;
    const { streamid, recover } = pass.options;
    const options = { streamid, recover, signal: pass.signal, onDamage: pass.onDamage, buffersize: 1 << 20 };
    const io = (this.io = await fcioOpenAsync(this.source as unknown as Source, options));
    const walk = new Walk(io);
    const [filled, kept] = [new Thinner(this.maxRate), this.file ? undefined : new Thinner(KEPT_PER_SECOND)];
    try {
      pass.begin();
      survey.addOther(walk);
      for await (const tag of io.tags) {
        if (!walk.note(tag)) {
          survey.addOther(walk);
          continue;
        }
        pass.progress.count++;
        survey.addEvent(walk, filled.keepsNext());
        if (kept?.keepsNext()) this.recent.put(walk.snapshot());
        if (pass.rest) await pass.rest;
      }
    } finally {
      io.close();
    }
  }

  state(): FcioState {
    const { setups, recEvents, unsurveyed } = this.survey;
    return {
      ...this.pass.progress,
      format: this.source.identity.content === 'orca' ? 'ORCA' : 'FCIO',
      bytes: this.io ? this.io.read_bytes() + this.io.skipped_bytes() : 0,
      setups: Array.from(setups.values(), ({ summary }) => summary),
      recEvents,
      unsurveyed,
      maxRate: this.maxRate,
      amplitudes: Array.from(this.amplitudes.values(), ({ filled, isScanning }) => ({ filled, isScanning })),
    };
  }

  close(): void {
    this.file?.close();
  }

  private async event(query: Query): Promise<EventReply> {
    const position = query.position();
    const n = position === 'latest' ? Math.max(0, this.pass.progress.count - 1) : position;
    const snapshot = this.file ? await this.file.at(n, query.signal) : this.recent.show(position, testOf(query));
    if (!snapshot) throw new Refusal(404, `Event ${formatCount(n)} is not among the few that are kept of a live peer`);
    return describe(snapshot, setupOf(snapshot), query.list('channels'));
  }

  private async find(query: Query): Promise<number | undefined> {
    const [from, isForward, test] = [query.count('n') ?? 0, query.text('direction') !== 'back', testOf(query)];
    if (this.file) return this.file.find(from, isForward, test, query.signal);
    const indices = this.recent.items().flatMap((snapshot) => (test(snapshot) ? snapshot.index : []));
    return isForward ? indices.find((index) => index > from) : indices.findLast((index) => index < from);
  }

  private spectrum(query: Query): SpectrumReply {
    const setup = this.setup(query);
    const amplitudes = query.text('of') === 'amplitude' ? this.amplitudesOf(setup) : undefined;
    const { spectra, filled } = amplitudes ?? setup;
    const channels = (query.list('channels') ?? []).slice(0, MOST_DRAWN);
    const isGrowing = amplitudes?.isScanning ?? this.pass.progress.phase === 'reading';
    const bins = spectra.report(channels, query.number('from'), query.number('to'));
    return { ...bins, filled, events: setup.summary.events, isGrowing };
  }

  /** Their scan starts when they are first asked for. */
  private amplitudesOf({ summary }: Setup): Amplitudes {
    if (!this.file) throw new Refusal(404, 'A live peer has a spectrum of the FPGA energy alone');
    const { identity, timeout } = this.source;
    const options = {
      ...this.quietOptions,
      timeout,
      ...(identity.content === 'orca' && { streamid: summary.streamid }),
    };
    const amplitudes = this.amplitudes.get(summary.id) ?? new Amplitudes(this.pass.peer, summary, options);
    this.amplitudes.set(summary.id, amplitudes);
    if (amplitudes.failure) throw amplitudes.failure;
    return amplitudes;
  }

  private setup(query: Query): Setup {
    const setup = this.survey.setups.get(query.text('setup') ?? '');
    if (!setup) throw new Refusal(404, 'The scan has not covered this Config');
    return setup;
  }
}
