import { checkBoolean, checkOptions, misuse, UsageError } from '../../common/arguments';
import type { DamageOptions } from '../../common/damage';
import { checkScanOptions, type ScanOptions, type ScanPlan } from '../../fcio/scan/options';
import type { DataFormat } from '../../io/recognise';
import { checkConfigChannel, TASK_OPTIONS, type TaskOptions } from '../pass';

/** The options of `copy`. */
export interface CopyOptions extends TaskOptions, DamageOptions {
  /** Only the events, or Rogue records, of each input from position `start` up to but without `end`. */
  events?: readonly [start: number, end?: number];
  /** Only these traces, or Rogue channels. An event with none of them stays, with no traces. */
  channels?: ArrayLike<number>;
  /**
   * FCIO only: keeps just the events that have a trace in all these ranges, as `scan` selects rows. With `channels`,
   * that trace must be one of them. Every Status stays, and so do the kept events' FSPEvents and RecEvents.
   *
   * The dead windows of the events that are left out are added to the `deadregion` of the next kept event. So run time
   * and dead time stay true from the copy's first event to its last, or else a warning says that they do not.
   * Each input is read twice, so it cannot be a pipe, a socket or a file that is followed.
   */
  where?: ScanOptions['where'];
  /** The pulse parameters for the fields of `where`. What is left out is estimated. */
  pulse?: ScanOptions['pulse'];
  /** How many of the first samples give `wf_baseline` and `wf_noise`, for `where`. */
  baselineSamples?: number;
  /** FCIO only: leaves the samples out, so that every event becomes an EventHeader. */
  headersOnly?: boolean;
  /** Rogue only: the channel of the YAML. Its records are copied up to the end of `events`, and not counted. */
  configChannel?: number | 'none';
  /** Rogue only: writes the payloads alone, with no headers and no records of `configChannel`. */
  raw?: boolean;
  /** Sends this many events, or Rogue records, in a second. */
  rate?: number;
  /** FCIO only: sends the events as far apart as they were taken. */
  realtime?: boolean;
  /** Waits for the last input to grow, until `timeout` or an abort. */
  follow?: boolean;
  /** Replaces an output that exists. Otherwise that is `EEXIST`. */
  overwrite?: boolean;
  /** Gives the output its name only when it is on the disk. */
  sync?: boolean;
}

/** The options, checked. */
export interface CopyPlan extends Omit<CopyOptions, 'channels'> {
  start: number;
  end: number;
  channels: number[] | undefined;
  /** The scan that finds the events for `where`, if that has a condition. */
  scan: ScanPlan | undefined;
}

const SWITCHES = ['headersOnly', 'raw', 'realtime', 'follow', 'overwrite', 'sync', 'strict', 'recover'] as const;
const SCAN_OPTIONS = ['events', 'channels', 'where', 'pulse', 'baselineSamples'] as const;

export function checkCopyOptions(options: CopyOptions): CopyPlan {
  const { rate, realtime } = checkOptions(options, [
    ...TASK_OPTIONS,
    ...SWITCHES,
    ...SCAN_OPTIONS,
    'configChannel',
    'rate',
  ]);
  for (const name of SWITCHES) checkBoolean(name, options[name] ?? false);
  if (rate !== undefined && !(Number.isFinite(rate) && rate > 0)) {
    throw misuse('rate', 'a number above 0', rate, typeof rate === 'number' ? RangeError : TypeError);
  }
  if (rate !== undefined && realtime) throw new UsageError('rate and realtime exclude each other');
  const shared = [...SCAN_OPTIONS, 'streamid', 'recover', 'signal', 'onWarning'] as const;
  const scan = checkScanOptions({
    ...Object.fromEntries(shared.map((name) => [name, options[name]])),
    fields: ['event_index'],
  });
  if (!scan.where && (options.pulse ?? options.baselineSamples) !== undefined) {
    throw new UsageError('--pulse and --baseline-samples serve --where, and there is no condition');
  }
  return {
    ...options,
    start: scan.firstEvent ?? 0,
    end: scan.endEvent ?? Infinity,
    channels: scan.channels && [...scan.channels],
    scan: scan.where && scan,
    configChannel: checkConfigChannel(options.configChannel),
  };
}

/** Refuses an option that the input's format has no use for, since it would be ignored without a word. */
export function requireFit(plan: CopyPlan, format: DataFormat, name: string): void {
  const isRogue = format === 'rogue';
  const unfit = isRogue
    ? { '--headers-only': plan.headersOnly, '--realtime': plan.realtime, '--where': plan.scan }
    : { '--raw': plan.raw, '--config-channel': plan.configChannel !== undefined };
  const [flag] = Object.entries(unfit).find(([, isGiven]) => isGiven) ?? [];
  if (flag) throw new UsageError(`${flag} is for ${isRogue ? 'FCIO' : 'Rogue'} data, and ${name} is not that`);
}
