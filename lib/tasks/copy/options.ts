import { checkBoolean, checkOptions, misuse, UsageError } from '../../common/arguments';
import type { DamageOptions } from '../../common/damage';
import { checkScanOptions, type ScanOptions } from '../../fcio/scan/options';
import type { DataFormat } from '../../io/recognise';
import { checkConfigChannel, TASK_OPTIONS, type TaskOptions } from '../pass';

/** The options of `copy`. */
export interface CopyOptions extends TaskOptions, DamageOptions {
  /** Only the events, or Rogue records, of each input from position `start` up to but without `end`. */
  events?: readonly [start: number, end?: number];
  /** Only these traces, or Rogue channels. An event with none of them stays, with no traces. */
  channels?: ArrayLike<number>;
  /** FCIO only: leaves the samples out, so that every event becomes an EventHeader. */
  headersOnly?: boolean;
  /** Rogue only: the channel of the YAML. Its records are always copied, and `events` does not count them. */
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
}

const SWITCHES = ['headersOnly', 'raw', 'realtime', 'follow', 'overwrite', 'sync', 'strict', 'recover'] as const;
const SCAN_OPTIONS = ['events', 'channels'] as const;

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
  const shared = Object.fromEntries(SCAN_OPTIONS.map((name) => [name, options[name]]));
  const {
    firstEvent = 0,
    endEvent = Infinity,
    channels,
  } = checkScanOptions({ ...shared, fields: ['trace_idx'] } as ScanOptions);
  const configChannel = checkConfigChannel(options.configChannel);
  return { ...options, start: firstEvent, end: endEvent, channels: channels && [...channels], configChannel };
}

/** Refuses an option that the input's format has no use for, since it would be ignored without a word. */
export function requireFit(plan: CopyPlan, format: DataFormat, name: string): void {
  const isRogue = format === 'rogue';
  const unfit = isRogue
    ? { '--headers-only': plan.headersOnly, '--realtime': plan.realtime }
    : { '--raw': plan.raw, '--config-channel': plan.configChannel !== undefined };
  const [flag] = Object.entries(unfit).find(([, isGiven]) => isGiven) ?? [];
  if (flag) throw new UsageError(`${flag} is for ${isRogue ? 'FCIO' : 'Rogue'} data, and ${name} is not that`);
}
