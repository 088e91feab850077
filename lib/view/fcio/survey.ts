import type { Config, Status } from '../../fcio';
import { Tag } from '../../fcio/entries';
import type { SetupSummary } from '../protocol';
import { Cards } from './cards';
import { setupOf, type Walk } from './snapshot';
import { Spectra } from './spectra';
import { Timeline } from './timeline';

const MOST_BYTES = 256 * 2 ** 20;
const BYTES_BESIDE_SPECTRA = 2 ** 20;

/** A setup is one stream under equal Configs. A trace's number means something only within its setup. */
export interface Setup {
  summary: SetupSummary;
  /** Of `fpga_energy`. */
  spectra: Spectra;
  /** The setups of one stream share it, so that it gives what `daqio info` gives. */
  timeline: Timeline;
  cards: Cards;
}

/** Sums up all records of a source, in memory that does not grow with it. */
export class Survey {
  readonly setups: Map<string, Setup> = new Map();
  recEvents: number = 0;
  /** The events of setups for which no memory was left. */
  unsurveyed: number = 0;
  private readonly timelines: Map<number, Timeline> = new Map();
  private bytes: number = 0;
  private config: Config | undefined;
  private setup: Setup | undefined;

  addEvent(walk: Walk, tag: number, fillsSpectra: boolean): void {
    const setup = this.setupAt(walk);
    const { event } = walk;
    (setup?.timeline ?? this.timelines.get(walk.streamid))?.add(event);
    if (!setup) return void this.unsurveyed++;
    setup.summary.events++;
    setup.summary.firstEvent ??= walk.index;
    if (!fillsSpectra) return;
    setup.spectra.filled++;
    setup.spectra.fill(event.fpga_energy, tag === Tag.Event ? undefined : event.trace_list);
  }

  addOther(walk: Walk, tag: number): void {
    const { config, status } = walk.entries.stream;
    if (tag === Tag.RecEvent) this.recEvents++;
    // A Status may come before its stream's first Config.
    if (tag === Tag.Status && config) this.setupAt(walk)?.cards.add(status as Status, config);
    if (tag === Tag.Config) this.setupAt(walk)?.cards.restart();
  }

  private setupAt(walk: Walk): Setup | undefined {
    if (walk.config !== this.config) {
      this.config = walk.config;
      this.setup = this.setups.get(setupOf(walk)) ?? this.addSetup(walk);
    }
    return this.setup;
  }

  private addSetup(walk: Walk): Setup | undefined {
    const { config, streamid } = walk;
    const { eventsamples: samples, adcbits } = config;
    const channels = config.tracemap.length;
    const bytes = BYTES_BESIDE_SPECTRA + channels * Spectra.binsFor(channels) * Float64Array.BYTES_PER_ELEMENT;
    if (this.bytes + bytes > MOST_BYTES) return undefined;
    this.bytes += bytes;
    const summary = { id: setupOf(walk), streamid, channels, samples, adcbits, events: 0 };
    const timeline = this.timelines.get(streamid) ?? new Timeline();
    const setup = { summary, spectra: new Spectra('fpga_energy', summary), timeline, cards: new Cards() };
    this.timelines.set(streamid, timeline);
    this.setups.set(summary.id, setup);
    return setup;
  }
}
