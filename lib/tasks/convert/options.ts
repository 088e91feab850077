import { checkBoolean, checkChoice, checkOptions, misuse, UsageError } from '../../common/arguments';
import { DaqError } from '../../errors';
import type { DamageOptions } from '../../common/damage';
import { checkListener, type ScanProgress } from '../../common/progress';
import { checkScanOptions, type ScanOptions, type ScanPlan } from '../../fcio/scan/options';
import type { BatchLayout } from '../../rogue/file/options';
import { type FrameLayout, parseLayout, type PayloadLayout } from '../../rogue/frames/layout';
import { checkConfigChannel } from '../pass';
import { codecOf, type OutputCodec } from './compression';
import { type ConvertFormat, FORMAT_NAMES, formatOf, FORMATS } from './formats';

/** The options of `convert`. Those that `scan` has mean the same. For Rogue data, `events` counts rows. */
export interface ConvertOptions
  extends
    DamageOptions,
    Pick<ScanOptions, 'channels' | 'events' | 'baselineSamples' | 'threads' | 'streamid' | 'timeout' | 'signal'>,
    Pick<ScanOptions, 'pulse' | 'where'> {
  /** The default follows the output's ending. For standard output it is CSV. */
  format?: ConvertFormat;
  /** The columns: fields of `scan`, those of a Rogue header or layout and `payload`, or LH5's event columns. */
  fields?: readonly string[];
  /** Replaces an output that exists. Otherwise that is `EEXIST`. */
  overwrite?: boolean;
  /** Waits until the output is on the disk before giving it its name. */
  sync?: boolean;
  /** LH5 only: a table `ch{rawid}/raw` for each channel, in place of one for all. */
  byChannel?: boolean;
  /** LH5 only: an out_spec of legend-daq2lh5, as the path of a JSON or YAML file or as an object. The output fills its `{filekey}`. */
  outSpec?: string | URL | object;
  /** The values of the other `{words}` in `outSpec`. */
  set?: Readonly<Record<string, string | number>>;
  /**
   * The default is `'gzip'` for LH5 and `'zstd'` for Parquet. Readers of LH5 with `'zstd'` need HDF5's plugin, as
   * LEGEND's tools have it. CSV and NDJSON files follow their ending, `.gz` or `.zst`.
   */
  compression?: 'gzip' | 'zstd' | 'none';
  /** From 1 to 9 for gzip, where the default is 4, and from 1 to 22 for zstd, where it is 1. */
  level?: number;
  /** Rogue only: reads all segments of a split run, where any one of them is named. */
  segments?: boolean;
  /** Rogue only: a row for each sub-frame of a batch, as `FileReader` gives them. */
  batched?: boolean | BatchLayout;
  /** Rogue only: the fields of a payload, as `scanFrames` takes them. They become columns in place of `payload`. */
  layout?: FrameLayout | string;
  /** Rogue only: passes over the records that do not fit `layout`, with a warning. Otherwise the first is an error. */
  skipMisfits?: boolean;
  /** Rogue only: the channel of the YAML. Its records are no rows, and `events` does not count them. */
  configChannel?: number | 'none';
  /** Called often while the input is read. */
  onProgress?: (progress: ScanProgress) => void;
  /** Called once for each surprise that loses no event, in place of the process warning. */
  onWarning?: (message: string) => void;
}

type PassedOn = 'fields' | 'batched' | 'segments' | 'level' | 'outSpec' | 'set' | 'skipMisfits' | 'configChannel';

/** The checked options. */
export interface ConvertPlan extends Omit<ScanPlan, 'fields'>, Pick<ConvertOptions, PassedOn | 'onProgress'> {
  format: ConvertFormat;
  overwrite: boolean;
  sync: boolean;
  byChannel: boolean;
  codec: OutputCodec | undefined;
  layout: PayloadLayout | undefined;
  /** Whether to wait for the inputs to grow. Only `dump` does. */
  follow?: boolean;
}

const OWN_OPTIONS = [
  'format',
  'fields',
  'overwrite',
  'sync',
  'byChannel',
  'outSpec',
  'set',
  'compression',
  'level',
  'segments',
  'batched',
  'layout',
  'skipMisfits',
  'configChannel',
  'onProgress',
] as const;
const SCAN_OPTIONS = [
  'channels',
  'events',
  'baselineSamples',
  'pulse',
  'where',
  'onWarning',
  'threads',
  'streamid',
  'timeout',
  'signal',
  'strict',
  'recover',
  'onDamage',
] as const;

function checkFields(fields: unknown): string[] | undefined {
  if (fields === undefined) return undefined;
  if (Array.isArray(fields) && fields.length > 0 && fields.every((name) => typeof name === 'string')) return fields;
  throw misuse('fields', 'an array of at least one name', fields);
}

export function chooseFields(
  asked: readonly string[] | undefined,
  defaults: readonly string[],
  known: readonly string[],
  kind: string,
): string[] {
  const unknown = asked?.find((name) => !known.includes(name));
  if (unknown !== undefined) throw new UsageError(`${kind} has no field '${unknown}'; it has ${known.join(', ')}`);
  return [...new Set(asked ?? defaults)];
}

/** Refuses an input that the output format cannot hold, and options that this kind of input would silently ignore. */
export function requireFit(plan: ConvertPlan, kind: 'FCIO' | 'Rogue', name: string): void {
  if (plan.format === 'lh5' && kind === 'Rogue') {
    const cause = 'this is not FCIO or ORCA data, which alone LH5 can hold; Rogue data converts to the other formats';
    throw new DaqError('ERR_DAQ_FORMAT', name, 0, cause);
  }
  const { layout, skipMisfits, configChannel, batched, where, pulseOptions, streamid } = plan;
  const unfit =
    kind === 'Rogue'
      ? { where, pulse: pulseOptions, stream: streamid }
      : { layout, 'skip-misfits': skipMisfits, 'config-channel': configChannel, batched };
  const [flag] = Object.entries(unfit).find(([, value]) => value !== undefined && value !== false) ?? [];
  if (flag) throw new UsageError(`--${flag} is not for ${kind} files, and ${name} is one`);
}

function requireAgreement(format: ConvertFormat, options: ConvertOptions): void {
  const hasSpec = options.outSpec !== undefined;
  if (format !== 'lh5' && options.byChannel) throw new UsageError('only LH5 has a table for each channel');
  if (format !== 'lh5' && hasSpec) throw new UsageError('only LH5 can follow an out_spec');
  if (format === 'lh5' && options.batched) throw new UsageError('LH5 cannot hold Rogue batches');
  if (options.skipMisfits && options.layout === undefined) throw new UsageError('--skip-misfits needs --layout');
  if (!hasSpec && options.set !== undefined)
    throw new UsageError('--set fills the words of an out_spec, but none is given');
  if (hasSpec && (options.byChannel || options.fields)) {
    throw new UsageError('an out_spec decides the tables and columns, so it does not go with --by-channel or --fields');
  }
}

export function checkConvertOptions(output: string, options: ConvertOptions): ConvertPlan {
  const {
    overwrite = false,
    sync = false,
    byChannel = false,
  } = checkOptions(options, [...OWN_OPTIONS, ...SCAN_OPTIONS]);
  const { outSpec, set, level, segments, batched, skipMisfits } = options;
  const format = checkChoice(
    'format',
    options.format ?? (outSpec === undefined ? formatOf(output) : 'lh5'),
    FORMAT_NAMES,
  );
  requireAgreement(format, options);
  const shared = Object.fromEntries(SCAN_OPTIONS.map((name) => [name, options[name]]));
  return {
    ...checkScanOptions({ ...shared, fields: ['trace_idx'] }),
    ...{ format, outSpec, set, level, segments, batched, skipMisfits },
    layout: options.layout === undefined ? undefined : parseLayout(options.layout),
    configChannel: checkConfigChannel(options.configChannel),
    fields: checkFields(options.fields),
    overwrite: checkBoolean('overwrite', overwrite),
    sync: checkBoolean('sync', sync),
    byChannel: checkBoolean('byChannel', byChannel),
    codec: codecOf(FORMATS[format], output, options),
    onProgress: checkListener('onProgress', options.onProgress),
  };
}
