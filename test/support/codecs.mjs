// Plain decoders of LEGEND's two waveform codecs, from docs/formats/raw-tier.md, and waveforms that strain them.
import { FCIOWriter } from 'daqio';
import fc from 'fast-check';
import { scratch } from './files.mjs';
import { payload } from './rogue.mjs';

export function decodeUleb128(bytes) {
  const samples = [];
  for (let at = 0, sample = 0; at < bytes.length; samples.push(sample)) {
    let zigzag = 0;
    for (let scale = 1, isLast = false; !isLast; scale *= 128) {
      zigzag += (bytes[at] & 127) * scale;
      isLast = bytes[at++] < 128;
    }
    sample = (sample + (zigzag % 2 ? -(zigzag + 1) / 2 : zigzag / 2)) | 0;
  }
  return samples;
}

export function decodeRadware(bytes, shift) {
  let bit = 0;
  const take = (width) =>
    Array.from({ length: width }, () => (bytes[bit >> 3] >> (7 - (bit++ & 7))) & 1).reduce((a, b) => 2 * a + b);
  const values = [];
  for (const total = take(16); values.length < total; bit = Math.ceil(bit / 16) * 16) {
    const [count, kind] = [take(16), take(16)];
    const hasDifferences = kind >= 32;
    if (hasDifferences) values.push(take(16));
    const least = take(16);
    for (let i = Number(hasDifferences); i < count; i++)
      values.push((hasDifferences ? values.at(-1) : 0) + least + take(kind % 32));
  }
  return values.map((value) => ((value << 16) >> 16) - shift);
}

/** The encoded rows of the waveform column at `path` of a file that `readLh5` has read. */
export function encodedRows(file, path) {
  const [bytes, ends] = ['flattened_data', 'cumulative_length'].map(
    (name) => file[`${path}/values/encoded_data/${name}`],
  );
  return Array.from(ends, (end, i) => bytes.subarray(i && ends[i - 1], end));
}

/** Rows of one length: noise of any width, on a slope of any steepness. */
export const waveformSets = fc
  .tuple(
    fc.integer({ min: 1, max: 400 }),
    fc.array(fc.tuple(fc.nat(16), fc.integer({ min: -900, max: 900 }), fc.nat(65535)), { minLength: 1, maxLength: 12 }),
  )
  .map(([length, shapes]) =>
    shapes.map(([bits, slope, start]) => {
      const noise = payload(2 * length, start);
      return Array.from(
        { length },
        (_, i) => (start + slope * i + (noise.readUInt16LE(2 * i) >> (16 - bits))) & 0xffff,
      );
    }),
  );

/** A run of one channel, whose rawid is 1000100, with an event for each row. */
export function runOfRows(rows) {
  const path = scratch('rows.fcio');
  const writer = new FCIOWriter(path, { buffered: true });
  writer.putConfig({ adcs: 1, eventsamples: rows[0].length, streamid: 1, tracemap: [1 << 16] });
  rows.forEach((row, eventnumber) => writer.putEvent({ eventnumber, trace: [row] }));
  writer.close();
  return path;
}

/** An out_spec with one table of events, `raw`. */
export const specWith = (proc_spec, more) => ({
  FCEventDecoder: { raw: { key_list: ['*'], out_stream: '{filekey}', proc_spec, ...more } },
});

/** Stores each waveform with both codecs, as `waveform` and as `same`. */
export const BOTH_CODECS = specWith({
  window: ['waveform', 0, 99999, 'same'],
  compression: { 'waveform/values': 'RadwareSigcompress(codec_shift=-32768)', 'same/values': 'ULEB128ZigZagDiff()' },
});
