// The viewer's server side for FCIO and ORCA. One reader goes through the whole input for the totals (survey.ts), the
// rate (timeline.ts) and the cards' status (cards.ts). Other readers fetch the events that the page asks for
// (event-file.ts). A file's spectra come from a scan in the background (scanned-spectra.ts). A live peer cannot be read
// twice, so a sample of its events is kept instead (pile.ts).
import { Entries } from '../../fcio/entries';
import type { OpenSource } from '../../io/source';
import { describeWhere } from '../../tasks/histogram/recipe';
import type { Pass, Viewer } from '../pass';
import type { EventReply, FcioState, FindReply } from '../protocol';
import { type Query, Refusal, type Routes } from '../query';
import { Thinner } from '../thinner';
import { Analysis } from './analysis';
import { describe, describePulse, SHOWN_PULSE_FIELDS } from './describe';
import type { Test } from './event-file';
import { FileEvents, PeerEvents } from './events';
import { SPECTRUM_FIELDS } from './measurer';
import { setupOf, Walk } from './snapshot';
import { type Setup, Survey } from './survey';

/** Passes the events that are of the query's setup and have one of its channels, as far as it names these. */
function testOf(query: Query): Test {
  const [setup, channels] = [query.text('setup'), query.list('channels')];
  const wanted = channels && new Set(channels);
  return (glimpse) =>
    (setup === undefined || setupOf(glimpse) === setup) &&
    (!wanted || glimpse.event.trace_list.some((trace) => wanted.has(trace)));
}

/** FCIO or ORCA. One reader surveys it all, while others fetch a file's events as they are asked for. */
export class FcioViewer implements Viewer {
  readonly routes: Routes = {
    'GET event': (query) => this.event(query),
    'GET find': (query) => this.find(query),
    'GET spectrum': (query) => this.analysis.spectrum(this.setup(query), query),
    'GET timeline': (query) => this.setup(query).timeline.report(),
    'GET cards': (query) => this.setup(query).cards.report(query.count('card') ?? 0),
  };

  private readonly survey: Survey = new Survey();
  private readonly events: FileEvents | PeerEvents;
  private readonly analysis: Analysis;
  private readonly maxRate: number;
  private entries: Entries | undefined;

  constructor(
    private readonly source: OpenSource,
    private readonly pass: Pass,
  ) {
    const isPeer = pass.progress.access === 'peer';
    this.events = isPeer
      ? new PeerEvents()
      : new FileEvents(pass, source.identity.size !== undefined || (!pass.options.recover && source.canSeek()));
    this.analysis = new Analysis(pass, this.survey, this.events, source.identity.content === 'orca');
    this.maxRate = isPeer ? pass.options.maxRate : 0;
  }

  async read(): Promise<void> {
    const { pass, survey, events } = this;
    const { signal, onDamage, progress } = pass;
    const { streamid, recover } = pass.options;
    const options = { streamid, recover, signal, onDamage, runTimes: true, buffersize: 1 << 20 };
    const entries = (this.entries = new Entries(this.source, options));
    const [walk, thinner] = [new Walk(entries), new Thinner(this.maxRate)];
    try {
      for (let tag; (tag = entries.nextHeld() || (await entries.nextAsync())) !== 0;) {
        if (tag > 0 && progress.phase === 'waiting') pass.begin();
        if (!walk.note(tag)) {
          survey.addOther(walk, tag);
          continue;
        }
        const isSampled = thinner.keepsNext();
        progress.count++;
        survey.addEvent(walk, tag, isSampled);
        if (events instanceof PeerEvents) events.add(walk, isSampled);
        if (pass.rest) await pass.rest;
      }
      entries.requireStream();
    } finally {
      entries.close();
    }
  }

  state(): FcioState {
    const { setups, recEvents, unsurveyed } = this.survey;
    const { field, where } = this.pass.options;
    const io = this.entries?.io;
    return {
      ...this.pass.progress,
      format: this.source.identity.content === 'orca' ? 'ORCA' : 'FCIO',
      bytes: io ? io.read_bytes() + io.skipped_bytes() : 0,
      setups: Array.from(setups.values(), ({ summary }) => summary),
      recEvents,
      unsurveyed,
      maxRate: this.maxRate,
      fields: SPECTRUM_FIELDS,
      field,
      where: where && describeWhere(where),
      amplitudes: this.analysis.scans.all().map(({ spectra, isScanning }) => ({ filled: spectra.filled, isScanning })),
    };
  }

  close(): void {
    this.analysis.close();
    this.events.close();
  }

  private async event(query: Query): Promise<EventReply> {
    const snapshot = await this.events.at(query.position(), testOf(query), query.signal);
    const focus = query.count('focus');
    const reply = describe(snapshot, query.list('channels'), focus);
    if (query.text('filters') === undefined || reply.waveforms.length === 0) return reply;
    try {
      const setup = this.survey.setups.get(reply.setup);
      if (!setup) throw new Error('The scan has not come to this Config yet');
      const pulse = await this.analysis.measurerOf(setup.summary).parametersFor(SHOWN_PULSE_FIELDS);
      return { ...reply, pulse: describePulse(snapshot, reply, focus, pulse) };
    } catch (error) {
      // The waveforms are still worth showing if the parameters do not fit them.
      return { ...reply, pulseFailure: (error as Error).message };
    }
  }

  private async find(query: Query): Promise<FindReply> {
    const isForward = query.text('direction') !== 'back';
    const [from, test] = [query.count('n') ?? (isForward ? -1 : 0), testOf(query)];
    if (query.text('of') === undefined)
      return { index: await this.events.find(Math.max(from, 0), isForward, test, query.signal) };
    return this.analysis.findInRegion(this.setup(query).summary, from, isForward, test, query);
  }

  private setup(query: Query): Setup {
    const setup = this.survey.setups.get(query.text('setup') ?? '');
    if (!setup) throw new Refusal(404, 'The scan has not covered this Config');
    return setup;
  }
}
