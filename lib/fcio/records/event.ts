import type { Block } from '../block';
import { Matrix } from '../matrix';
import { earlierTraceAt, Entry, Tag } from '../table';
import { viewOf } from './arrays';
import { type Config, fpgaEnergy } from './config';
import { countingTo, EventBase } from './event-base';

/** A row holds the FPGA's baseline and energy before its samples. */
export const HEADER_VALUES = 2;

/** An Event, a SparseEvent or an EventHeader. Its arrays and matrices have an entry or row for each of `trace_list`. */
export class Event extends EventBase {
  // Most loops read these, so they stay out of the slower cache.
  declare private energies: Float64Array | undefined;
  /** The memory of `trace_buffer` where the file holds only some of its rows. */
  declare private spread: Uint16Array | undefined;

  /** @internal */
  constructor(block: Block, at: number, config: Config) {
    super(block, at, config);
    this.energies = this.spread = undefined;
  }

  /** @internal */
  override show(block: Block, at: number): void {
    super.show(block, at);
    this.energies = undefined;
  }

  /** @internal The base class's version serves all kinds of record, which makes it too slow for events. */
  override snapshot(): this {
    return new Event(this.block, this.at, this.config) as this;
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
    return this.cached('trace_list', () => {
      const { block, at, num_traces: count } = this;
      if (this.word(Entry.Tag) === Tag.Event) return countingTo(count);
      const offset = this.word(Entry.ListOffset);
      if (offset === 0) return new Uint16Array(count).map((_, i) => earlierTraceAt(block.table, at, i));
      return viewOf(Uint16Array, block.bytesOf(at, offset, 2 * count));
    });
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
    return this.rows(this.num_traces, 0, HEADER_VALUES);
  }

  /** The samples: a view of `num_traces` x `eventsamples`. That of an EventHeader has no rows. */
  get trace(): Matrix {
    const { table } = this.block;
    const count = table[this.at + Entry.Tag] === Tag.EventHeader ? 0 : table[this.at + Entry.TraceCount];
    // Not kept: the compiler can then leave the object out altogether.
    return this.rows(count, HEADER_VALUES, this.config.eventsamples);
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

  // The next three are the hot path of a loop over small events, and are written to be small enough to inline.

  /** Where the rows start in the block's words. */
  private firstWord(): number {
    const { block, at } = this;
    const start = block.table[at + Entry.Start] + block.table[at + Entry.RowsOffset] - block.skew;
    return (start & 1) === 0 && block.words.length > 0 ? start >> 1 : this.realign();
  }

  private rows(count: number, firstColumn: number, columns: number): Matrix {
    const first = this.firstWord() + firstColumn;
    const { words, table } = this.block;
    const matrix = new Matrix(words, first, count, columns, table[this.at + Entry.RowStride] >> 1);
    return this.block.isCopy ? matrix.cloneable() : matrix;
  }

  private computeEnergies(): Float64Array {
    const first = this.firstWord();
    const { words, table } = this.block;
    const stride = table[this.at + Entry.RowStride] >> 1;
    const energies = new Float64Array(table[this.at + Entry.TraceCount]);
    if (this.config.adcbits === 12) subtractBaselines(energies, words, first, stride, this.config);
    else for (let i = 0; i < energies.length; i++) energies[i] = words[first + i * stride + 1];
    return energies;
  }

  /** A frame of odd length can leave the rows where no view can start. Returns the first word of their copy. */
  private realign(): number {
    this.detach();
    if (this.word(Entry.RowsOffset) % 2 !== 0) {
      const shifted = new Uint8Array(this.block.bytes.length + 1).subarray(1);
      shifted.set(this.block.bytes);
      this.block.setBytes(shifted);
    }
    return this.word(Entry.RowsOffset) >> 1;
  }

  private spreadRows(columns: number): Matrix {
    const stored = this.rows(this.num_traces, 0, this.word(Entry.Tag) === Tag.EventHeader ? HEADER_VALUES : columns);
    const count = this.config.tracemap.length;
    const words = this.spread?.length === count * columns ? this.spread : new Uint16Array(count * columns);
    if (this.block.isRecycled) this.spread = words;
    this.trace_list.forEach((trace, i) => {
      // An EventHeader has no samples, and must not show those of an earlier event.
      words.fill(0, trace * columns + stored.shape[1], (trace + 1) * columns).set(stored.row(i), trace * columns);
    });
    return new Matrix(words, 0, count, columns, columns);
  }
}

/** The energies of the 12-bit firmware, whose sum includes the baseline. */
function subtractBaselines(
  energies: Float64Array,
  words: Uint16Array,
  row: number,
  stride: number,
  config: Config,
): void {
  for (let i = 0; i < energies.length; i++, row += stride) energies[i] = fpgaEnergy(config, words[row], words[row + 1]);
}
