import { type Config, type Status, Tags } from '../../fcio';
import type { SetupSummary } from '../protocol';
import { Cards } from './cards';
import { setupOf, type Walk } from './snapshot';
import { Spectra } from './spectra';
import { Timeline } from './timeline';

const MOST_BYTES = 256 * 2 ** 20;
const BYTES_BESIDE_SPECTRA = 2 ** 20;

/** What is summed over the events of one stream under equal Configs. */
export interface Setup {
  summary: SetupSummary;
  /** The events in `spectra`. */
  filled: number;
  spectra: Spectra;
  timeline: Timeline;
  cards: Cards;
}

/** Sums up all records of a source, in memory that does not grow with it. A trace's number holds only in its setup. */
export class Survey {
  readonly setups: Map<string, Setup> = new Map();
  recEvents: number = 0;
  unsurveyed: number = 0;
  private bytes: number = 0;
  private config: Config | undefined;
  private setup: Setup | undefined;

  addEvent(walk: Walk, fillsSpectra: boolean): void {
    const setup = this.setupAt(walk);
    if (!setup) return void this.unsurveyed++;
    const { event, io } = walk;
    setup.summary.events++;
    setup.summary.firstEvent ??= io.event_index;
    setup.timeline.add(event);
    if (!fillsSpectra) return;
    setup.filled++;
    setup.spectra.fill(event.fpga_energy, io.tag === Tags.Event ? undefined : event.trace_list);
  }

  addOther(walk: Walk): void {
    const { tag, status } = walk.io;
    if (tag === Tags.RecEvent) this.recEvents++;
    // A Status may come before its stream's first Config.
    if (tag === Tags.Status && walk.io.cursor().stream.config)
      this.setupAt(walk)?.cards.add(status as Status, walk.config);
    if (tag !== Tags.Config) return;
    this.setupAt(walk)?.timeline.restart();
    this.setupAt(walk)?.cards.restart();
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
    const channels = config.tracemap.length;
    const bytes = BYTES_BESIDE_SPECTRA + channels * Spectra.binsFor(channels) * Float64Array.BYTES_PER_ELEMENT;
    if (this.bytes + bytes > MOST_BYTES) return undefined;
    this.bytes += bytes;
    const summary = { id: setupOf(walk), streamid, channels, samples: config.eventsamples, events: 0 };
    // The 12-bit firmware has an energy for every trace, with its baseline taken off.
    const spectra = new Spectra(channels, config.adcbits === 12);
    const setup = { summary, filled: 0, spectra, timeline: new Timeline(), cards: new Cards() };
    this.setups.set(summary.id, setup);
    return setup;
  }
}
