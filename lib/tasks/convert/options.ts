import { extname } from 'node:path';
import { checkBoolean, checkChoice, checkInteger, checkOptions, misuse } from '../../common/arguments';
import type { DamageOptions } from '../../common/damage';
import { checkListener, type ScanProgress } from '../../common/progress';
import { checkScanOptions, type ScanOptions, type ScanPlan } from '../../fcio/scan/options';
import type { BatchLayout } from '../../rogue/file/options';
import type { Codec } from './hdf5/format';

/** What `convert` can write. */
export type ConvertFormat = 'lh5' | 'arrow' | 'csv' | 'ndjson';

/** The options of `convert`. Those that `scan` has mean the same. For Rogue data, `events` counts records. */
export interface ConvertOptions
  extends
    DamageOptions,
    Pick<ScanOptions, 'channels' | 'events' | 'baselineSamples' | 'threads' | 'streamid' | 'timeout' | 'signal'> {
  /** The default follows the output's ending. */
  format?: ConvertFormat;
  /** The columns: fields of `scan` and `streamid`, those of a Rogue header and `payload`, or LH5's event columns. */
  fields?: readonly string[];
  /** Replaces an output that exists. Otherwise that is `EEXIST`. */
  overwrite?: boolean;
  /** LH5 only: a table `ch{rawid}/raw` for each channel, in place of one for all. */
  byChannel?: boolean;
  /** LH5 only. The default is `'gzip'`. Readers of `'zstd'` need HDF5's plugin, as LEGEND's tools have it. */
  compression?: 'gzip' | 'zstd' | 'none';
  /** From 1 to 9 for gzip, where the default is 4, and from 1 to 22 for zstd, where it is 1. */
  level?: number;
  /** Rogue only: a row for each sub-frame of a batch, as `FileReader` gives them. */
  batched?: boolean | BatchLayout;
  /** Called often while the input is read. */
  onProgress?: (progress: ScanProgress) => void;
  /** Called once for each surprise that loses no event, in place of the process warning. */
  onWarning?: (message: string) => void;
  /** @internal Commands give each peer a timeout of its own. */
  timeoutOf?: (peer: string) => number | undefined;
}

export interface ConvertPlan
  extends Omit<ScanPlan, 'fields'>, Pick<ConvertOptions, 'fields' | 'batched' | 'onProgress' | 'onWarning'> {
  timeoutOf?: (peer: string) => number | undefined;
  format: ConvertFormat;
  overwrite: boolean;
  byChannel: boolean;
  codec: Codec | undefined;
}

/** A choice that does not fit the output or the input. Commands call it wrong usage. */
export class MismatchError extends RangeError {}

export const FORMATS: readonly ConvertFormat[] = ['lh5', 'arrow', 'csv', 'ndjson'];
const OTHER_ENDINGS: Partial<Record<string, ConvertFormat>> = { feather: 'arrow', jsonl: 'ndjson' };
const OWN_OPTIONS = [
  'format',
  'fields',
  'overwrite',
  'byChannel',
  'compression',
  'level',
  'batched',
  'onProgress',
  'onWarning',
  'timeoutOf',
] as const;
const SCAN_OPTIONS = [
  'channels',
  'events',
  'baselineSamples',
  'threads',
  'streamid',
  'timeout',
  'signal',
  'strict',
  'recover',
  'onDamage',
] as const;

function formatOf(output: string): ConvertFormat {
  const ending = extname(output).slice(1).toLowerCase();
  const format = FORMATS.find((name) => name === ending) ?? OTHER_ENDINGS[ending];
  if (typeof format === 'string') return format;
  throw new MismatchError(`the output must end in .lh5, .arrow, .csv or .ndjson, but is ${output}`);
}

function codecOf({ compression = 'gzip', level }: ConvertOptions): Codec | undefined {
  // The readers and writers spell it as the files' ending does.
  const name = checkChoice('compression', compression === ('zst' as string) ? 'zstd' : compression, [
    'gzip',
    'zstd',
    'none',
  ]);
  if (name === 'gzip') return { name, level: checkInteger('level', level ?? 4, 1, 9) };
  if (name === 'zstd') return { name: 'zst', level: checkInteger('level', level ?? 1, 1, 22) };
  if (level !== undefined) throw new MismatchError('a level needs a compression');
  return undefined;
}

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
  if (unknown !== undefined) throw new MismatchError(`${kind} has no field '${unknown}'; it has ${known.join(', ')}`);
  return [...new Set(asked ?? defaults)];
}

export function checkConvertOptions(output: string, options: ConvertOptions): ConvertPlan {
  const {
    overwrite = false,
    byChannel = false,
    compression,
    level,
  } = checkOptions(options, [...OWN_OPTIONS, ...SCAN_OPTIONS]);
  const format = checkChoice('format', options.format ?? formatOf(output), FORMATS);
  if (format !== 'lh5' && (byChannel || level !== undefined || (compression ?? 'none') !== 'none')) {
    throw new MismatchError(`only LH5 has ${byChannel ? 'a table for each channel' : 'compression'}`);
  }
  if (format === 'lh5' && options.batched) throw new MismatchError('LH5 cannot hold Rogue batches');
  const shared = Object.fromEntries(SCAN_OPTIONS.map((name) => [name, options[name]]));
  return {
    ...checkScanOptions({ ...shared, fields: ['trace_idx'] }),
    format,
    fields: checkFields(options.fields),
    overwrite: checkBoolean('overwrite', overwrite),
    byChannel: checkBoolean('byChannel', byChannel),
    codec: codecOf(options),
    batched: options.batched,
    onProgress: checkListener('onProgress', options.onProgress),
    onWarning: checkListener('onWarning', options.onWarning),
    timeoutOf: options.timeoutOf,
  };
}
