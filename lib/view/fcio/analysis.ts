// The questions about a setup that need `scan`: the spectrum of any field, and the events in a region of it.
import { finestExponent, type ScalarField } from '../../tasks/histogram/binning';
import type { Pass } from '../pass';
import { type FindReply, MOST_BINS, MOST_DRAWN, type SetupSummary, type SpectrumReply } from '../protocol';
import { type Query, Refusal } from '../query';
import type { Test } from './event-file';
import type { Events } from './events';
import { isPulseField, Measurer, SPECTRUM_FIELDS } from './measurer';
import { SpectraScans } from './scanned-spectra';
import { type Region, Spectra, zeroMeansNone } from './spectra';
import type { Setup, Survey } from './survey';

/** The first release had these two names for `of`. */
const OLD_NAMES: Partial<Record<string, string>> = { energy: 'fpga_energy', amplitude: 'wf_amplitude' };
/** A setup's first events are sought among this many, since a rare stream would have the whole file read. */
const MOST_EVENTS_SEARCHED = 100_000;
/** A live source's parameters are estimated again each time that its events have doubled, up to this many. */
const SETTLED_EVENTS = 2048;
/** A zoom that shows fewer stored bins than this gets finer ones from a new scan. */
const FEWEST_BINS_IN_ZOOM = 100;

export class Analysis {
  readonly scans: SpectraScans = new SpectraScans();
  private readonly measurers: Map<string, { generation: number; measurer: Measurer }> = new Map();

  constructor(
    private readonly pass: Pass,
    private readonly survey: Survey,
    private readonly events: Events,
    private readonly isOrca: boolean,
  ) {}

  measurerOf(setup: SetupSummary): Measurer {
    const { pass } = this;
    const generation = this.generationOf(setup);
    const kept = this.measurers.get(setup.id);
    if (kept?.generation === generation) return kept.measurer;
    const summaries = Array.from(this.survey.setups.values(), ({ summary }) => summary);
    const isFirst = summaries.find(({ streamid }) => !this.isOrca || streamid === setup.streamid) === setup;
    const streamid = this.isOrca ? setup.streamid : undefined;
    const file = isFirst && pass.progress.access === 'file' ? { peer: pass.peer, streamid } : undefined;
    const measurer = new Measurer({ file, gather: (bytes) => this.gather(setup, bytes) }, pass.options, pass.signal);
    this.measurers.set(setup.id, { generation, measurer });
    return measurer;
  }

  async spectrum(setup: Setup, query: Query): Promise<SpectrumReply> {
    const { summary } = setup;
    const field = await this.fieldOf(summary, query);
    const [from, to, bins] = [query.number('from'), query.number('to'), query.count('bins')];
    if (bins !== undefined && (bins < 2 || bins > MOST_BINS))
      throw new Refusal(400, `bins must be from 2 to ${MOST_BINS}`);
    const isSum = query.text('sum') !== undefined;
    const channels = (query.list('channels') ?? []).slice(0, isSum ? undefined : MOST_DRAWN);

    let filling = this.fillingOf(setup, field);
    const width = filling.spectra.finestWidth(channels);
    if (from !== undefined && to !== undefined && from < to && width > 2 ** finestExponent(field)) {
      const isCoarse = (to - from) / width < (bins === undefined ? FEWEST_BINS_IN_ZOOM : bins / 2);
      // The region is wider than the zoom, so that the bins at both ends are whole.
      if (isCoarse) filling = this.fillingOf(setup, field, [from - (to - from), to + (to - from)]);
    }
    const { spectra, isScanning: isGrowing, warnings } = filling;
    const counts = spectra.report(channels, { from, to, bins, isSum });
    return { field, ...counts, filled: spectra.filled, events: summary.events, isGrowing, warnings };
  }

  /** The nearest event that passes `test`, and has a trace of the query's channels in its region of the spectrum. */
  async findInRegion(
    setup: SetupSummary,
    start: number,
    isForward: boolean,
    test: Test,
    query: Query,
  ): Promise<FindReply> {
    const field = await this.fieldOf(setup, query);
    const [from = -Infinity, to = Infinity] = [query.number('from'), query.number('to')];
    const channels = query.list('channels');
    const isWanted = (value: number, trace: number): boolean =>
      value >= from &&
      value < to &&
      !(value === 0 && zeroMeansNone(field, setup.adcbits)) &&
      (channels?.includes(trace) ?? true);
    const measurer = this.measurerOf(setup);
    let found: FindReply | undefined;
    for (const piles of this.events.near(start, isForward, test, query.signal)) {
      for await (const pile of piles) {
        for await (const { values, traces, events } of measurer.rowsOf(pile.bytes, field)) {
          for (let row = 0; row < values.length; row++) {
            if (!isWanted(values[row], traces[row])) continue;
            found = { index: pile.positions[events[row]], channel: traces[row] };
            if (isForward) return found;
          }
        }
      }
      if (found) break;
    }
    return found ?? {};
  }

  close(): void {
    for (const scan of this.scans.all()) scan.stopping.abort();
  }

  private async fieldOf(setup: SetupSummary, query: Query): Promise<ScalarField> {
    const name = query.text('of') ?? 'fpga_energy';
    if (name === 'auto') return this.pass.options.field ?? this.measurerOf(setup).bestEnergyField();
    const field = SPECTRUM_FIELDS.find((known) => known === (OLD_NAMES[name] ?? name));
    if (!field) throw new Refusal(400, `of must be one of ${SPECTRUM_FIELDS.join(', ')}, but is '${name}'`);
    return field;
  }

  /** The survey has the whole spectrum of `fpga_energy`. Any other is scanned for when it is first wanted. */
  private fillingOf(
    { summary, spectra }: Setup,
    field: ScalarField,
    region?: Region,
  ): { spectra: Spectra; isScanning: boolean; warnings: string[] } {
    const { options, progress } = this.pass;
    if (summary.events === 0 || (field === 'fpga_energy' && !options.where && !region)) {
      return { spectra, isScanning: progress.phase === 'reading', warnings: [] };
    }
    const needsPulse = [field, ...Object.keys(options.where ?? {})].some(isPulseField);
    const isOver = (): boolean => progress.access === 'file' || progress.phase !== 'reading';
    return this.scans.get([summary.id, field, region, needsPulse && this.generationOf(summary)].join(), () => ({
      field,
      spectra: new Spectra(field, summary, region),
      measurer: this.measurerOf(summary),
      piles: (signal) => this.events.piles(summary, Infinity, isOver, signal),
    }));
  }

  private generationOf({ events }: SetupSummary): number {
    return this.pass.progress.access === 'file' ? 0 : Math.floor(Math.log2(Math.min(events + 1, SETTLED_EVENTS)));
  }

  private async gather(setup: SetupSummary, bytes: number): Promise<Uint8Array> {
    const parts: Buffer[] = [];
    for await (const pile of this.events.piles(setup, MOST_EVENTS_SEARCHED, () => true, this.pass.signal)) {
      parts.push(Buffer.from(pile.bytes));
      if ((bytes -= pile.bytes.length) <= 0) break;
    }
    return Buffer.concat(parts);
  }
}
