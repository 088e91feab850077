// A histogram as JSON, which loses nothing.
import { checkChoice, checkInteger, misuse } from '../../common/arguments';
import type { NativeChannel } from '../../native/histogram';
import { type Binning, checkBinning, MOST_BINS, SCALAR_FIELDS } from './binning';
import type { Histogram, HistogramValues } from './result';
import type { Spectrum } from './spectrum';

const FORMAT = 'daqio-histogram-1';

type Fields = Record<string, unknown>;

function spectrumToJson(spectrum: Spectrum): Fields {
  const { counts, run_time_nsec, dead_time_nsec, life_time_nsec, ...numbers } = spectrum;
  const first_bin = Math.max(counts.findIndex(Boolean), 0);
  return {
    ...numbers,
    run_time_nsec: String(run_time_nsec),
    dead_time_nsec: String(dead_time_nsec),
    life_time_nsec: String(life_time_nsec),
    first_bin,
    counts: Array.from(counts.subarray(first_bin, counts.findLastIndex(Boolean) + 1)),
  };
}

export function toJson({ field, baseline_samples, lost_bytes, binning, channels }: Histogram): Fields {
  return { format: FORMAT, field, baseline_samples, lost_bytes, binning, channels: channels.map(spectrumToJson) };
}

function checkObject(name: string, value: unknown): Fields {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) throw misuse(name, 'an object', value);
  return value as Fields;
}

function checkArray(name: string, value: unknown): unknown[] {
  if (!Array.isArray(value)) throw misuse(name, 'an array', value);
  return value;
}

function checkNanoseconds(name: string, value: unknown): bigint {
  if (typeof value !== 'string' || !/^-?\d{1,40}$/.test(value)) throw misuse(name, 'an integer in a string', value);
  return BigInt(value);
}

function autoBinningFrom({ bins, low, width, most_bins }: Fields): Binning {
  const most = checkInteger('binning.most_bins', most_bins, 2, MOST_BINS);
  if (typeof width !== 'number' || width !== 2 ** Math.round(Math.log2(width)) || !(width > 0 && width < 1e300)) {
    throw misuse('binning.width', 'a power of two', width);
  }
  if (typeof low !== 'number' || !Number.isSafeInteger(low / width)) {
    throw misuse('binning.low', 'a multiple of the width', low);
  }
  return { kind: 'auto', bins: checkInteger('binning.bins', bins, 0, most), low, width, most_bins: most };
}

function channelFrom(name: string, json: unknown, bins: number): NativeChannel {
  const fields = checkObject(name, json);
  const integer = (key: string, min?: number, max?: number): number =>
    checkInteger(`${name}.${key}`, fields[key], min, max);
  const stored = checkArray(`${name}.counts`, fields.counts);
  if (stored.length > bins) throw misuse(`${name}.counts`, `at most ${bins} long`, stored, RangeError);
  const first = integer('first_bin', 0, bins - stored.length);
  const counts = new Float64Array(bins);
  stored.forEach((count, i) => (counts[first + i] = checkInteger(`${name}.counts[${i}]`, count)));
  return {
    streamid: integer('streamid', -(2 ** 31), 2 ** 31 - 1),
    trace_idx: integer('trace_idx', 0, 0xffff),
    card_address: integer('card_address', 0, 0xffff),
    card_channel: integer('card_channel', 0, 0xffff),
    counts,
    underflow: integer('underflow'),
    overflow: integer('overflow'),
    nan: integer('nan'),
    run_time_nsec: checkNanoseconds(`${name}.run_time_nsec`, fields.run_time_nsec),
    dead_time_nsec: checkNanoseconds(`${name}.dead_time_nsec`, fields.dead_time_nsec),
  };
}

export function fromJson(json: unknown): HistogramValues {
  const fields = checkObject('the histogram', json);
  checkChoice('format', fields.format, [FORMAT]);
  const field = checkChoice('field', fields.field, SCALAR_FIELDS);
  const stored = checkObject('binning', fields.binning);
  const binning =
    checkChoice('binning.kind', stored.kind, ['auto', 'fixed']) === 'auto'
      ? autoBinningFrom(stored)
      : checkBinning(field, checkInteger('binning.bins', stored.bins), [stored.low, stored.high]);
  const { baseline_samples } = fields;
  return {
    field,
    baseline_samples: baseline_samples === null ? null : checkInteger('baseline_samples', baseline_samples, 1),
    lost_bytes: checkInteger('lost_bytes', fields.lost_bytes),
    binning,
    channels: checkArray('channels', fields.channels).map((one, i) => channelFrom(`channels[${i}]`, one, binning.bins)),
  };
}
