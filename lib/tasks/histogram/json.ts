// A histogram as JSON, which loses nothing.
import { checkChoice, checkInteger, checkString, misuse } from '../../common/arguments';
import type { PulseParameters, Where } from '../../fcio';
import { checkPulseOptions } from '../../fcio/scan/pulse/parameters';
import { checkWhere } from '../../fcio/scan/where';
import type { NativeChannel } from '../../native/histogram';
import { type Binning, checkBinning, MOST_BINS, SCALAR_FIELDS } from './binning';
import { type HistogramOrigin, isOpenEnd, ORIGINS, plainRecipe, type Recipe } from './recipe';
import type { Histogram, HistogramValues } from './result';
import { KEY_RANGES, type Spectrum } from './spectrum';

// The second format adds origin, pulse and where. A histogram that needs none of them is still written in the first, so
// that older releases can read it. They refuse the second, and so cannot merge unlike histograms by mistake.
const FIRST_FORMAT = 'daqio-histogram-1';
const FORMAT = 'daqio-histogram-2';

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

/** JSON has no infinity and no bigint, so an open end is written as null, and a bigint as a string. */
function whereToJson(where: Where): Fields {
  const endOf = (end: number | bigint, i: number): unknown =>
    isOpenEnd(end, i) ? null : Number.isFinite(end) ? end : String(end);
  return Object.fromEntries(Object.entries(where).map(([field, ends]) => [field, ends.map(endOf)]));
}

export function toJson(histogram: Histogram): Fields {
  const { field, origin, baseline_samples, pulse, where, lost_bytes, binning, channels } = histogram;
  const counts = { field, baseline_samples, lost_bytes, binning, channels: channels.map(spectrumToJson) };
  if (origin === 'scan' && !pulse && !where) return { format: FIRST_FORMAT, ...counts };
  return { format: FORMAT, origin, pulse: structuredClone(pulse), where: where && whereToJson(where), ...counts };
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
  if (typeof width !== 'number' || width !== 2 ** Math.round(Math.log2(width)) || !(width > 0 && width < Infinity)) {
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
    streamid: integer('streamid', ...KEY_RANGES.streamid),
    trace_idx: integer('trace_idx', ...KEY_RANGES.trace_idx),
    card_address: integer('card_address', ...KEY_RANGES.card_address),
    card_channel: integer('card_channel', ...KEY_RANGES.card_channel),
    counts,
    underflow: integer('underflow'),
    overflow: integer('overflow'),
    nan: integer('nan'),
    run_time_nsec: checkNanoseconds(`${name}.run_time_nsec`, fields.run_time_nsec),
    dead_time_nsec: checkNanoseconds(`${name}.dead_time_nsec`, fields.dead_time_nsec),
  };
}

function whereFrom(json: unknown): Where | null {
  const endOf = (end: unknown, i: number): unknown => {
    if (typeof end === 'string') return /^-?\d+$/.test(end) ? BigInt(end) : Number(end);
    return end ?? (i === 0 ? -Infinity : Infinity);
  };
  const ranges = Object.entries(checkObject('where', json));
  const entries = ranges.map(([field, ends]) => [field, checkArray(`where.${field}`, ends).map(endOf)]);
  return checkWhere(Object.fromEntries(entries)) ?? null;
}

function recipeFrom(fields: Fields): Recipe {
  const isFirstFormat = checkChoice('format', fields.format, [FIRST_FORMAT, FORMAT]) === FIRST_FORMAT;
  const { origin, pulse, where } = isFirstFormat ? plainRecipe('', 'scan') : fields;
  const { field, baseline_samples } = fields;
  return {
    field: origin === 'scan' ? checkChoice('field', field, SCALAR_FIELDS) : checkString('field', field),
    origin: checkChoice('origin', origin, Object.keys(ORIGINS) as HistogramOrigin[]),
    baseline_samples: baseline_samples === null ? null : checkInteger('baseline_samples', baseline_samples, 1),
    pulse: pulse === null ? null : (checkPulseOptions(checkObject('pulse', pulse)) as PulseParameters),
    where: where === null ? null : whereFrom(where),
  };
}

export function fromJson(json: unknown): HistogramValues {
  const fields = checkObject('the histogram', json);
  const recipe = recipeFrom(fields);
  const stored = checkObject('binning', fields.binning);
  const binning =
    checkChoice('binning.kind', stored.kind, ['auto', 'fixed']) === 'auto'
      ? autoBinningFrom(stored)
      : checkBinning(0, checkInteger('binning.bins', stored.bins), [stored.low, stored.high]);
  const channels = checkArray('channels', fields.channels);
  return {
    ...recipe,
    lost_bytes: checkInteger('lost_bytes', fields.lost_bytes),
    binning,
    channels: channels.map((one, i) => channelFrom(`channels[${i}]`, one, binning.bins)),
  };
}
