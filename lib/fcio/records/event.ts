import type { Block } from '../block';
import { Matrix } from '../matrix';
import { Entry, Tag } from '../table';
import { viewOf } from './arrays';
import { type Config, fpgaEnergy } from './config';
import { countingTo, EventBase } from './event-base';

/** A row holds the FPGA's baseline and energy before its samples. */
export const HEADER_VALUES = 2;

/** An Event, a SparseEvent or an EventHeader. Its arrays and matrices have an entry or row for each of `trace_list`. */
export class Event extends EventBase {
  // The two fields that most loops read stay out of the slower cache.
  declare private energies: Float64Array | undefined;
  declare private samples: Matrix | undefined;
  /** The memory of `trace_buffer` where the file holds only some of its rows. */
  declare private spread: Uint16Array | undefined;

  /** @internal */
  constructor(block: Block, at: number, config: Config) {
    super(block, at, config);
    this.energies = this.samples = this.spread = undefined;
  }

  /** @internal */
  override show(block: Block, at: number): void {
    super.show(block, at);
    this.energies = this.samples = undefined;
  }

  /** @internal */
  override detach(): void {
    super.detach();
    this.spread = undefined;
  }

  /** The number of traces in this event. */
  get num_traces(): number {
    return this.word(Entry.TraceCount);
  }

  /** Which of the Config's traces are in this event. It need not be sorted. */
  get trace_list(): Uint16Array {
    return this.cached('trace_list', () =>
      this.word(Entry.Tag) === Tag.Event
        ? countingTo(this.num_traces)
        : viewOf(Uint16Array, this.block.bytesOf(this.at, this.word(Entry.ListOffset), 2 * this.num_traces)),
    );
  }

  /** The baseline that the FPGA found, in ADC counts. */
  get fpga_baseline(): Float64Array {
    return this.cached('fpga_baseline', () => {
      const { theader } = this;
      const baselines = new Float64Array(this.num_traces);
      for (let i = 0; i < baselines.length; i++) baselines[i] = theader.get(i, 0) / this.config.blprecision;
      return baselines;
    });
  }

  /** The energy that the FPGA found. With the 12-bit firmware the baseline is taken off, so it can be negative. */
  get fpga_energy(): Float64Array {
    return (this.energies ??= this.computeEnergies());
  }

  /** Each trace's baseline and energy as they are stored: a view of `num_traces` x 2. */
  get theader(): Matrix {
    return this.cached('theader', () => this.rows(this.num_traces, 0, HEADER_VALUES));
  }

  /** The samples: a view of `num_traces` x `eventsamples`. That of an EventHeader has no rows. */
  get trace(): Matrix {
    const count = this.word(Entry.Tag) === Tag.EventHeader ? 0 : this.num_traces;
    return (this.samples ??= this.rows(count, HEADER_VALUES, this.config.eventsamples));
  }

  /**
   * Baseline, energy and samples of all the Config's traces. For an Event it is a view. Otherwise it is filled on first
   * use, and the rows outside `trace_list` are unspecified.
   */
  get trace_buffer(): Matrix {
    return this.cached('trace_buffer', () => {
      const columns = HEADER_VALUES + this.eventsamples;
      return this.word(Entry.Tag) === Tag.Event ? this.rows(this.num_traces, 0, columns) : this.spreadRows(columns);
    });
  }

  /** @internal */
  override fieldNames(): string[] {
    return super.fieldNames().filter((name) => name !== 'trace_buffer');
  }

  /** @internal */
  protected override traces(): Uint16Array {
    return this.trace_list;
  }

  /** Where the rows start in the block's words. A frame of odd length can leave them where no view can start. */
  private firstWord(): number {
    const start = this.word(Entry.Start) + this.word(Entry.RowsOffset) - this.block.skew;
    if ((start & 1) === 0 && this.block.words.length > 0) return start >> 1;
    this.realign();
    return (this.word(Entry.RowsOffset) - this.block.skew) >> 1;
  }

  private realign(): void {
    this.detach();
    if (this.word(Entry.RowsOffset) % 2 === 0) return;
    const shifted = new Uint8Array(this.block.bytes.length + 1).subarray(1);
    shifted.set(this.block.bytes);
    this.block.setBytes(shifted);
  }

  private rows(count: number, firstColumn: number, columns: number): Matrix {
    const first = this.firstWord() + firstColumn;
    return new Matrix(this.block.words, first, count, columns, this.word(Entry.RowStride) >> 1);
  }

  private computeEnergies(): Float64Array {
    let row = this.firstWord();
    const { words } = this.block;
    const stride = this.word(Entry.RowStride) >> 1;
    const energies = new Float64Array(this.num_traces);
    if (this.config.adcbits !== 12) {
      for (let i = 0; i < energies.length; i++, row += stride) energies[i] = words[row + 1];
      return energies;
    }
    for (let i = 0; i < energies.length; i++, row += stride) {
      energies[i] = fpgaEnergy(this.config, words[row], words[row + 1]);
    }
    return energies;
  }

  private spreadRows(columns: number): Matrix {
    const stored = this.rows(this.num_traces, 0, this.word(Entry.Tag) === Tag.EventHeader ? HEADER_VALUES : columns);
    const count = this.config.tracemap.length;
    const words = this.spread?.length === count * columns ? this.spread : new Uint16Array(count * columns);
    this.spread = words;
    this.trace_list.forEach((trace, i) => {
      // An EventHeader has no samples, and must not show those of an earlier event.
      words.fill(0, trace * columns + stored.shape[1], (trace + 1) * columns).set(stored.row(i), trace * columns);
    });
    return new Matrix(words, 0, count, columns, columns);
  }
}
