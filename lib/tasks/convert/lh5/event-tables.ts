import type { Config } from '../../../fcio/records/config';
import { Numbers, Rows } from '../hdf5/dataset';
import { EVENT_COLUMNS, type NumberColumn, traceColumns, Value } from './event-columns';
import type { EventValues } from './event-values';
import type { Table, Vectors } from './table';

/** Whether a column, or a trace, was asked for. */
export interface Selection {
  hasField(name: string): boolean;
  hasTrace(trace: number): boolean;
}

const HELD_ROWS = 32;

/** Columns that each take one of an event's values. Rows are dealt out to them many at a time, which suits the cache. */
class Columns {
  private readonly data: Numbers[] = [];
  private readonly sources: number[] = [];
  private readonly held: Float64Array = new Float64Array(HELD_ROWS * Value.Count);
  private heldRows: number = 0;

  constructor(all: readonly NumberColumn[], create: (column: NumberColumn) => Numbers | undefined) {
    for (const column of all) {
      const data = create(column);
      if (!data) continue;
      this.data.push(data);
      this.sources.push(column[1]);
    }
  }

  push(values: Float64Array): void {
    this.held.set(values, this.heldRows * Value.Count);
    if (++this.heldRows === HELD_ROWS) this.flush();
  }

  flush(): void {
    const { data, sources, held, heldRows } = this;
    for (let i = 0; i < data.length; i++) data[i].gather(held, sources[i], Value.Count, heldRows);
    this.heldRows = 0;
  }
}

function plainColumns(table: Table, all: readonly NumberColumn[], selection: Selection): Columns {
  return new Columns(all, ([name, , type, units]) =>
    selection.hasField(name) ? table.numbers(name, type, units) : undefined,
  );
}

/** Events with samples: a row for each trace. */
export class EventTable {
  private readonly columns: Columns;
  private readonly interval: Rows | undefined;
  private readonly waveform: { t0: Numbers; dt: Numbers; samples: Rows } | undefined;

  constructor(table: Table, config: Config, selection: Selection) {
    this.columns = plainColumns(
      table,
      [...EVENT_COLUMNS, ...traceColumns('channel', config.adcbits === 12)],
      selection,
    );
    if (selection.hasField('deadinterval_nsec'))
      this.interval = table.rows('deadinterval_nsec', 'i64', undefined, 'ns');
    if (!selection.hasField('waveform')) return;
    const waveform = table.table('waveform');
    this.waveform = {
      t0: waveform.numbers('t0', 'f32', 'ns'),
      dt: waveform.numbers('dt', 'f32', 'ns'),
      samples: waveform.rows('values', 'u16', config.eventsamples),
    };
  }

  add(event: EventValues, i: number, trace: number): void {
    const samples = event.loadTrace(i, trace);
    this.columns.push(event.values);
    this.interval?.push(event.interval);
    if (!this.waveform) return;
    this.waveform.t0.push(0);
    this.waveform.dt.push(event.config.sampling_period_ns);
    this.waveform.samples.push(event.bytes, samples);
  }

  flush(): void {
    this.columns.flush();
  }
}

/** Events without samples: a row for each, with a vector of its traces' values. */
export class HeaderTable {
  private readonly columns: Columns;
  private readonly traces: Columns;
  private readonly interval: Vectors<Rows> | undefined;
  private readonly vectors: Vectors<Numbers | Rows>[] = [];
  private traceRows: number = 0;

  constructor(
    table: Table,
    has12Bits: boolean,
    private readonly selection: Selection,
  ) {
    this.columns = plainColumns(table, EVENT_COLUMNS, selection);
    this.traces = new Columns(traceColumns('tracelist', has12Bits), ([name, , type, units]) => {
      if (!selection.hasField(name === 'tracelist' ? 'channel' : name)) return undefined;
      const vectors = table.vectors(name, Numbers, type, units);
      this.vectors.push(vectors);
      return vectors.values;
    });
    if (!selection.hasField('deadinterval_nsec')) return;
    this.vectors.push((this.interval = table.vectors('deadinterval_nsec', Rows, 'i64', 'ns')));
  }

  add(event: EventValues): void {
    this.columns.push(event.values);
    for (let i = 0; i < event.traceCount; i++) {
      const trace = event.traceAt(i);
      if (!this.selection.hasTrace(trace)) continue;
      event.loadTrace(i, trace);
      this.traceRows++;
      this.traces.push(event.values);
      this.interval?.values.push(event.interval);
    }
    for (const { ends } of this.vectors) ends.push(this.traceRows);
  }

  flush(): void {
    this.columns.flush();
    this.traces.flush();
  }
}
