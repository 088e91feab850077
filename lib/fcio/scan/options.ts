import { availableParallelism } from 'node:os';
import { checkBoolean, checkChoice, checkInteger, checkIntegers, checkOptions, misuse } from '../../common/arguments';
import { native } from '../../native';
import type { ScannerSettings } from '../../native/scan';
import { Limits } from '../constants';
import { checkSourceOptions, SOURCE_OPTIONS, type SourceOptions } from '../reader/options';
import { SCAN_FIELDS, type ScanField } from './fields';

/** The options of `scan`. */
export interface ScanOptions<Field extends ScanField = ScanField> extends SourceOptions {
  /** The columns to give. Only what they need is read. */
  fields: readonly Field[];
  /** Only these traces, by `trace_idx`. */
  channels?: ArrayLike<number>;
  /** Only the events of each file from position `start` up to but without `end`, counted from 0. */
  events?: readonly [start: number, end?: number];
  /** How many of the first samples give `wf_baseline` and `wf_noise`. The default is a tenth of them. */
  baselineSamples?: number;
  /** The default is one for each core. The results do not depend on it. */
  threads?: number;
  /** Fills the same memory for every batch, which is faster for `waveform`. A batch then lasts until the next. */
  reuse?: boolean;
  /** @internal Tests force short stretches, so that small files are shared out too. */
  chunkBytes?: number;
}

export interface ScanPlan extends SourceOptions, Omit<ScannerSettings, 'fields'> {
  fields: readonly ScanField[];
  reuse: boolean;
}

const OWN_OPTIONS = ['fields', 'channels', 'events', 'baselineSamples', 'threads', 'reuse', 'chunkBytes'] as const;

function checkFields(fields: unknown): ScanField[] {
  if (!Array.isArray(fields) || fields.length === 0) throw misuse('fields', 'an array of at least one name', fields);
  return [...new Set(fields.map((field, i) => checkChoice(`fields[${i}]`, field, SCAN_FIELDS)))];
}

function checkEvents(events: unknown): Pick<ScanPlan, 'firstEvent' | 'endEvent'> {
  if (events === undefined) return {};
  if (!Array.isArray(events) || events.length > 2) throw misuse('events', '[start, end]', events);
  const [start, end = Infinity] = events as unknown[];
  const firstEvent = checkInteger('events[0]', start);
  return { firstEvent, endEvent: end === Infinity ? undefined : checkInteger('events[1]', end, firstEvent) };
}

export function checkScanOptions(options: ScanOptions): ScanPlan {
  checkOptions(options, [...SOURCE_OPTIONS, ...OWN_OPTIONS]);
  const { channels, baselineSamples, threads = Math.min(availableParallelism(), 1024), reuse = false } = options;
  const kernel = process.env.DAQIO_KERNEL;
  return {
    ...checkSourceOptions(options),
    ...checkEvents(options.events),
    fields: checkFields(options.fields),
    channels: channels === undefined ? undefined : checkIntegers('channels', channels, 0, Limits.MaxChannels - 1),
    baselineSamples:
      baselineSamples === undefined ? 0 : checkInteger('baselineSamples', baselineSamples, 1, Limits.MaxSamples),
    threads: checkInteger('threads', threads, 1, 1024),
    reuse: checkBoolean('reuse', reuse),
    chunkBytes: options.chunkBytes,
    kernel: kernel ? checkChoice('DAQIO_KERNEL', kernel, native.kernels) : '',
  };
}
