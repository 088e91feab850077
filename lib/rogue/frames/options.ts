import { availableParallelism } from 'node:os';
import {
  checkBoolean,
  checkChoice,
  checkInteger,
  checkIntegers,
  checkOptions,
  checkSignal,
  checkTimeout,
  misuse,
  UsageError,
} from '../../common/arguments';
import type { DamageOptions } from '../../common/damage';
import { checkListener } from '../../common/progress';
import type { InputListOptions } from '../../io/inputs';
import type { BatchLayout } from '../file/options';
import { type ColumnSource, type HeaderField, headerFields } from './columns';
import { type FrameLayout, parseLayout, type PayloadLayout } from './layout';

/** A field of the header. It needs the prefix `header_` only if the layout has a field of the same name. */
export type HeaderName = HeaderField | `header_${HeaderField}`;

/** The options of `scanFrames`. */
export interface FrameScanOptions<
  Layout extends FrameLayout | string = FrameLayout | string,
  Field extends HeaderName = HeaderName,
>
  extends DamageOptions, InputListOptions {
  /** The payload's fields, as an object or as `--layout` takes them. Without it, there are only the header's `fields`. */
  layout?: Layout;
  /** The fields of the header to give beside those of the layout. */
  fields?: readonly Field[];
  /** Only the records of these channels. */
  channels?: ArrayLike<number>;
  /**
   * The channel whose records are YAML for `configDict`, and no rows. Without it, YAML among the rows gets a warning.
   * `null` says that there is no config.
   */
  configChan?: number | null;
  /** Gives a row for each sub-frame of a batch. With `true` the batches' format is recognised. */
  batched?: boolean | BatchLayout;
  /** Passes over the records that do not fit the layout, and counts them in `misfits`. Otherwise the first is an error. */
  skipMisfits?: boolean;
  /** Only the rows of each run from position `start` up to but without `end`. Skipped misfits have a position too. */
  events?: readonly [start: number, end?: number];
  /** The default is one for each core. The results do not depend on it. */
  threads?: number;
  /** Fills the same memory for every batch, which is faster. A batch is then valid only until the next one is read. */
  reuse?: boolean;
  /** How many milliseconds to wait for a peer, or for the last file to grow; -1 waits for ever. */
  timeout?: number;
  /** Aborts the scan. */
  signal?: AbortSignal;
  /** @internal Tests force short stretches, so that small files are shared out too. */
  stretchBytes?: number;
}

/** The checked options. */
export interface FramePlan extends DamageOptions, Pick<FrameScanOptions, 'configChan' | 'timeout' | 'signal'> {
  layout: PayloadLayout;
  columns: readonly ColumnSource[];
  channels: readonly number[] | undefined;
  batched: boolean | BatchLayout;
  skipMisfits: boolean;
  firstRow: number;
  endRow: number;
  threads: number;
  reuse: boolean;
  stretchBytes: number;
}

const OPTIONS = [
  ...(['layout', 'fields', 'channels', 'configChan', 'batched', 'skipMisfits', 'events', 'segments'] as const),
  ...(['threads', 'reuse', 'timeout', 'signal', 'strict', 'recover', 'onDamage', 'onWarning', 'stretchBytes'] as const),
];

/** The columns that a layout allows: the header's, and then the layout's own. */
export function allColumns(layout: PayloadLayout, isBatched: boolean): ColumnSource[] {
  const own = layout.columns.map((field): ColumnSource => [field.name, field]);
  const isTaken = (name: string): boolean => own.some(([other]) => other === name);
  const header = headerFields(isBatched).map((field): ColumnSource => [
    isTaken(field) ? `header_${field}` : field,
    field,
  ]);
  return [...header.filter(([name]) => !isTaken(name)), ...own];
}

function columnsOf(layout: PayloadLayout, fields: unknown, isBatched: boolean): ColumnSource[] {
  if (!Array.isArray(fields)) throw misuse('fields', 'an array of names', fields);
  const all = allColumns(layout, isBatched);
  const known = all.map(([name]) => name);
  fields.forEach((name, i) => checkChoice(`fields[${i}]`, name, known));
  const columns = all.filter(([name, field]) => typeof field !== 'string' || fields.includes(name));
  if (columns.length === 0) throw new UsageError('there are no columns: give a layout that has some, or fields');
  return columns;
}

function checkRows(events: unknown = [0]): Pick<FramePlan, 'firstRow' | 'endRow'> {
  if (!Array.isArray(events) || events.length > 2) throw misuse('events', '[start, end]', events);
  const [start, end = Infinity] = events as unknown[];
  const firstRow = checkInteger('events[0]', start);
  return { firstRow, endRow: end === Infinity ? end : checkInteger('events[1]', end, firstRow) };
}

export function checkFrameOptions(options: FrameScanOptions): FramePlan {
  const { channels, configChan, batched = false, threads = availableParallelism() } = checkOptions(options, OPTIONS);
  if (typeof batched !== 'boolean') checkChoice('batched', batched, ['v1', 'v2', 'inverted']);
  const layout = parseLayout(options.layout ?? { _payload: 'uint8[]' });
  return {
    layout,
    columns: columnsOf(layout, options.fields ?? [], batched !== false),
    channels: channels === undefined ? undefined : checkIntegers('channels', channels, 0, 255),
    configChan:
      configChan === undefined || configChan === null ? configChan : checkInteger('configChan', configChan, 0, 255),
    batched,
    skipMisfits: checkBoolean('skipMisfits', options.skipMisfits ?? false),
    ...checkRows(options.events),
    threads: checkInteger('threads', threads, 1, 1024),
    reuse: checkBoolean('reuse', options.reuse ?? false),
    timeout: checkTimeout(options.timeout),
    signal: checkSignal(options.signal),
    strict: checkBoolean('strict', options.strict ?? false),
    recover: checkBoolean('recover', options.recover ?? false),
    onDamage: checkListener('onDamage', options.onDamage),
    stretchBytes: options.stretchBytes ?? 0,
  };
}
