// Counts values that JavaScript holds. They land in the same bins as with native/scan/binning.h, which a test compares.
import { isTypedArray } from 'node:util/types';
import { checkInteger, misuse } from '../../common/arguments';
import { addCounts, type AutoBinning, type Binning, coveringBinning, edgesOf, requireRoom } from './binning';
import { CHANNEL_KEYS, type ChannelKey, compareChannels, KEY_RANGES, Spectrum } from './spectrum';

/** The channel of all values, or of each. What is left out is 0. Other properties are ignored. */
export type ChannelColumns = { readonly [Key in keyof ChannelKey]?: number | ArrayLike<number> };

type Writable<T> = { -readonly [Key in keyof T]: T[Key] };
type Columns = (number | ArrayLike<number>)[];

interface Target {
  binning: Binning;
  edges: Float64Array;
  channels: readonly Spectrum[];
}

const isList = (value: unknown): value is ArrayLike<unknown> => Array.isArray(value) || isTypedArray(value);

/** A 64-bit integer is rounded down, so that it stays on its side of every edge. */
function toDouble(value: unknown, i: number): number {
  if (typeof value === 'number') return value;
  if (typeof value !== 'bigint') throw misuse(`values[${i}]`, 'a number', value);
  const nearest = Number(value);
  if (nearest <= value || !Number.isFinite(nearest)) return nearest;
  // Subtracting just over half of the gap between two doubles gives the next lower one.
  return nearest - Math.abs(nearest) * 2 ** -53 * 1.0000001;
}

function toDoubles(values: ArrayLike<unknown>): ArrayLike<number> {
  const holdsNumbers = isTypedArray(values) && typeof values[0] !== 'bigint';
  return holdsNumbers ? (values as ArrayLike<number>) : Array.from(values, toDouble);
}

/** Checks all arguments, so that a bad one leaves the histogram unchanged. The columns come in the order of `CHANNEL_KEYS`. */
export function checkFill(values: unknown, channel: unknown): [ArrayLike<number>, Columns] {
  const isSingle = typeof values === 'number' || typeof values === 'bigint';
  if (!isSingle && !isList(values)) throw misuse('values', 'a number or an array of numbers', values);
  const doubles = isSingle ? [toDouble(values, 0)] : toDoubles(values);
  const given = (typeof channel === 'number' || isList(channel) ? { trace_idx: channel } : channel) as ChannelColumns;
  if (CHANNEL_KEYS.every((key) => given?.[key] === undefined)) {
    throw misuse('channel', 'a number, an array of numbers, or an object with trace_idx', channel);
  }
  const columns = CHANNEL_KEYS.map((key) => {
    const [column, [min, max]] = [given[key] ?? 0, KEY_RANGES[key]];
    if (!isList(column)) return checkInteger(key, column, min, max);
    if (column.length !== doubles.length)
      throw misuse(key, `as long as the ${doubles.length} values`, column, RangeError);
    for (let i = 0; i < column.length; i++) {
      const entry = column[i];
      if (!(Number.isInteger(entry) && entry >= min && entry <= max)) checkInteger(`${key}[${i}]`, entry, min, max);
    }
    return column;
  });
  return [doubles, columns];
}

/** Makes bins that follow the data hold these values too. */
function cover(target: Target, old: AutoBinning, values: ArrayLike<number>): void {
  let [min, max] = [Infinity, -Infinity];
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (value < min && value > -Infinity) min = value;
    if (value > max && value < Infinity) max = value;
  }
  if (min > max || (min >= old.low && max < target.edges[old.bins])) return;
  const binning = coveringBinning([old], min, max);
  requireRoom(binning.bins, target.channels.length);
  for (const spectrum of target.channels as Writable<Spectrum>[]) {
    const { counts } = spectrum;
    addCounts((spectrum.counts = new Float64Array(binning.bins)), binning, counts, old);
  }
  Object.assign(target, { binning, edges: edgesOf(binning) });
}

/** Adds the channel if the histogram does not have it yet. */
function spectrumOf(target: Target, key: ChannelKey): Writable<Spectrum> {
  const channels = target.channels as Spectrum[];
  let low = 0;
  for (let high = channels.length; low < high;) {
    const middle = (low + high) >> 1;
    const order = compareChannels(channels[middle], key);
    if (order === 0) return channels[middle];
    if (order < 0) low = middle + 1;
    else high = middle;
  }
  requireRoom(target.binning.bins, channels.length + 1);
  const blank = { underflow: 0, overflow: 0, nan: 0, run_time_nsec: 0n, dead_time_nsec: 0n };
  channels.splice(low, 0, new Spectrum({ ...key, ...blank, counts: new Float64Array(target.binning.bins) }));
  return channels[low];
}

const at = (column: Columns[number], row: number): number => (typeof column === 'number' ? column : column[row]);

/** Counts the values from `first` up to but without `end`, which are all of one channel. */
function count(
  spectrum: Writable<Spectrum>,
  edges: Float64Array,
  values: ArrayLike<number>,
  first: number,
  end: number,
): void {
  const { counts } = spectrum;
  const bins = counts.length;
  const low = edges[0];
  const high = edges[bins];
  const binsPerUnit = bins / (high - low);
  spectrum.entries += end - first;
  for (let row = first; row < end; row++) {
    const value = values[row];
    if (!(value >= low && value < high)) {
      spectrum[Number.isNaN(value) ? 'nan' : value < low ? 'underflow' : 'overflow']++;
      continue;
    }
    // The edges decide, so that rounding never puts a value beside the bin that they show.
    let bin = Math.min((value - low) * binsPerUnit, bins - 1) | 0;
    while (value < edges[bin]) bin--;
    while (value >= edges[bin + 1]) bin++;
    counts[bin]++;
  }
}

export function fill(target: Target, values: ArrayLike<number>, columns: Columns): void {
  if (target.binning.kind === 'auto') cover(target, target.binning, values);
  const [streams, traces, cards, inputs] = columns;
  const step = columns.every((column) => typeof column === 'number') ? values.length : 1;
  // The spectrum that each trace_idx had last, which spares nearly every value a search.
  const latest: (Spectrum | undefined)[] = [];
  for (let row = 0; row < values.length; row += step) {
    const streamid = at(streams, row);
    const trace_idx = at(traces, row);
    const card_address = at(cards, row);
    const card_channel = at(inputs, row);
    let spectrum = latest[trace_idx];
    if (
      spectrum?.streamid !== streamid ||
      spectrum.card_address !== card_address ||
      spectrum.card_channel !== card_channel
    ) {
      spectrum = latest[trace_idx] = spectrumOf(target, { streamid, trace_idx, card_address, card_channel });
    }
    count(spectrum, target.edges, values, row, row + step);
  }
}
