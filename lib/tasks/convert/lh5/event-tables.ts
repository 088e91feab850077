// The tables of events. Their records are the rows of `EventValues`.
import type { Config } from '../../../fcio/records/config';
import { EARLIER_COLUMNS, EVENT_COLUMNS, type EventColumn, traceColumns, Value } from './event-columns';
import type { EventValues } from './event-values';
import {
  type ArrayNode,
  arrayNode,
  groupNode,
  type LayoutNode,
  matrixNode,
  Part,
  vectorsNode,
  waveformNode,
} from './layout';
import type { TableKind } from './routes';
import type { Store, Table } from './store';

const ROW_BYTES = 8 * Value.Count;

/** Whether a column was asked for. */
export type HasField = (name: string) => boolean;

/** The part of a Config that the layout of its events depends on. */
export type EventShape = Pick<Config, 'eventsamples' | 'adcbits' | 'sampling_period_ns'>;

function columnNode(
  part: Part,
  { value, type, legendType }: EventColumn,
  attributes: ArrayNode['attributes'],
): ArrayNode {
  const source = { offset: 8 * value, count: 1, type: value === Value.DeadInterval ? 'i64' : 'f64' } as const;
  return { ...arrayNode(part, source, type, attributes), legendType };
}

function plainMembers(part: Part, columns: readonly EventColumn[], hasField: HasField): [string, LayoutNode][] {
  return columns
    .filter(({ name }) => hasField(name))
    .map((column) => [column.name, columnNode(part, column, { description: column.description, units: column.units })]);
}

/** Events with samples: a row for each trace. */
export function eventKind(shape: EventShape, isEarlier: boolean, hasField: HasField): TableKind {
  const has12Bits = shape.adcbits === 12;
  const samples = hasField('waveform') ? shape.eventsamples : 0;
  const columns = isEarlier ? EARLIER_COLUMNS : [...EVENT_COLUMNS, ...traceColumns('channel', has12Bits)];
  return {
    name: isEarlier ? 'waveform packets' : 'events',
    shape: `${hasField('waveform') ? `${samples} samples of ` : ''}${shape.adcbits} bits`,
    hasWaveforms: true,
    createLayout() {
      const part = new Part(ROW_BYTES + 2 * samples);
      const members = plainMembers(part, columns, hasField);
      const values = matrixNode(part, { offset: ROW_BYTES, count: samples, type: 'u16' });
      if (hasField('waveform'))
        members.push(['waveform', waveformNode(values, { t0: 0, dt: shape.sampling_period_ns })]);
      return { root: groupNode('table', members), parts: [part] };
    },
  };
}

/** Events without samples: a row for each, with vectors of its traces' values. */
export function headerKind(has12Bits: boolean, hasField: HasField): TableKind {
  return {
    name: 'event headers',
    isFrequent: true,
    shape: `${has12Bits ? 12 : 16} bits`,
    createLayout() {
      const [events, traces] = [new Part(ROW_BYTES), new Part(ROW_BYTES)];
      const members = plainMembers(events, EVENT_COLUMNS, hasField);
      for (const column of traceColumns('tracelist', has12Bits)) {
        if (!hasField(column.name === 'tracelist' ? 'channel' : column.name)) continue;
        // An event's own row has the running total of traces where a trace's row has its index.
        const ends = arrayNode(events, { offset: 8 * Value.Trace, count: 1, type: 'f64' }, 'i64');
        const attributes = { description: column.description, units: column.units };
        members.push([column.name, vectorsNode(columnNode(traces, column, {}), ends, attributes)]);
      }
      return { root: groupNode('table', members), parts: [events, traces] };
    },
  };
}

/** Hands the traces of one run's events to the store, one event at a time. */
export class EventWriter {
  private readonly rows: Float64Array;
  private readonly words: Uint32Array;

  constructor(
    private readonly store: Store,
    private readonly values: EventValues,
  ) {
    this.rows = new Float64Array(Value.Count * values.config.tracemap.length);
    this.words = new Uint32Array(this.rows.buffer);
  }

  /** `tableOf` gives the addon's number for a trace's table, or -1 to leave the trace out. Returns the rows added. */
  addEvent(tableOf: (trace: number) => number): number {
    const { values, rows, words } = this;
    const { probe } = values;
    let [count, total] = [0, 0];
    for (let i = 0, traces = probe.traceCount; i < traces; i++) {
      const trace = probe.traceAt(i);
      const table = tableOf(trace);
      if (table >= 0) {
        values.loadTrace(i, trace);
        rows.set(values.row, count * Value.Count);
        words[2 * count * Value.Count] = table;
        words[2 * count * Value.Count + 1] = probe.samplesAt(i);
        count++;
      }
      if (i + 1 < traces && count * Value.Count < rows.length) continue;
      this.store.addTraces(rows, ROW_BYTES, count, probe.bytes);
      total += count;
      count = 0;
    }
    return total;
  }

  addHeader(table: Table, hasTrace: (trace: number) => boolean): void {
    const { values, rows, store } = this;
    let count = 0;
    for (let i = 0, traces = values.probe.traceCount; i < traces; i++) {
      const trace = values.probe.traceAt(i);
      if (hasTrace(trace)) {
        values.loadTrace(i, trace);
        rows.set(values.row, count++ * Value.Count);
      }
      if (i + 1 < traces && count * Value.Count < rows.length) continue;
      store.addRecords(table, 1, rows, count);
      count = 0;
    }
    values.row[Value.Trace] = table.parts[1].records;
    store.addRecords(table, 0, values.row, 1);
  }
}
