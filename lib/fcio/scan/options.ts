import { availableParallelism } from 'node:os';
import { checkBoolean, checkChoice, checkInteger, checkIntegers, checkOptions, misuse } from '../../common/arguments';
import { warnerOf } from '../../common/warnings';
import { native } from '../../native';
import type { ScannerSettings } from '../../native/scan';
import { Limits } from '../constants';
import { checkSourceOptions, SOURCE_OPTIONS, type SourceOptions } from '../reader/options';
import { SCAN_FIELDS, type ScanField } from './fields';
import { checkPulseOptions, type PulseOptions, type PulseParameters } from './pulse/parameters';
import { checkWhere, nativeConditions, type Where } from './where';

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
  /** The parameters of the pulse fields, such as `trapEmax`. What is left out is estimated from the first pulses. */
  pulse?: PulseOptions;
  /** Only the rows whose values lie in these ranges. The fields need not be among `fields`. */
  where?: Where;
  /** Called once for each surprise that is no damage, such as a channel without pulses, in place of the process warning. */
  onWarning?: (message: string) => void;
  /** The default is one for each core. The results do not depend on it. */
  threads?: number;
  /** Fills the same memory for every batch, which is faster for `waveform`. A batch is then valid only until the next. */
  reuse?: boolean;
  /** @internal Tests force short stretches, so that small files are shared out too. */
  chunkBytes?: number;
}

/** The options, checked, in the form that the addon takes. */
export interface ScanPlan extends SourceOptions, Omit<ScannerSettings, 'fields'> {
  fields: readonly ScanField[];
  reuse: boolean;
  where?: Where;
  /** The option `pulse`, as the user gave it. */
  pulseOptions?: PulseOptions;
  /** The parameters that are used. `settlePulse` sets them and `nativePulse`, if there is a pulse field. */
  pulse?: PulseParameters;
  onWarning?: (message: string) => void;
}

const OWN_OPTIONS = [
  'fields',
  'channels',
  'events',
  'baselineSamples',
  'pulse',
  'where',
  'onWarning',
  'threads',
  'reuse',
  'chunkBytes',
] as const;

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
  const where = checkWhere(options.where);
  return {
    ...checkSourceOptions(options),
    ...checkEvents(options.events),
    fields: checkFields(options.fields),
    channels: channels === undefined ? undefined : checkIntegers('channels', channels, 0, Limits.MaxChannels - 1),
    baselineSamples:
      baselineSamples === undefined ? 0 : checkInteger('baselineSamples', baselineSamples, 1, Limits.MaxSamples),
    where,
    conditions: nativeConditions(where),
    pulseOptions: options.pulse === undefined ? undefined : checkPulseOptions(options.pulse),
    onWarning: warnerOf(options.onWarning),
    threads: checkInteger('threads', threads, 1, 1024),
    reuse: checkBoolean('reuse', reuse),
    chunkBytes: options.chunkBytes,
    kernel: kernel ? checkChoice('DAQIO_KERNEL', kernel, native.kernels) : '',
  };
}
