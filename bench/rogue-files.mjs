// The files of the Rogue benchmarks.
import { appendFileSync, writeFileSync } from 'node:fs';
import { batch, payload, record } from '../test/support/rogue.mjs';
import { cachedFile } from './measure.mjs';

export const MEGABYTES = 500;

/** Payloads of `size` bytes, `perRecord` of them in a batch if that is given, and the sum of their last bytes. */
export async function fileOf(size, { megabytes = MEGABYTES, perRecord } = {}) {
  const payloads = Array.from({ length: 2 ** 20 / size }, (_, i) => payload(size, i));
  const batchAt = (i) =>
    batch(
      'v1',
      payloads.slice(i * perRecord, (i + 1) * perRecord).map((data) => ({ data })),
    );
  const contents = perRecord ? Array.from({ length: payloads.length / perRecord }, (_, i) => batchAt(i)) : payloads;
  const unit = Buffer.concat(contents.map((data) => record(data)));
  const path = await cachedFile(`records-${size}-${perRecord ?? 1}-${megabytes}.dat`, (to) => {
    writeFileSync(to, '');
    for (let i = 0; i < megabytes; i++) appendFileSync(to, unit);
  });
  return {
    path,
    count: megabytes * contents.length,
    sum: megabytes * payloads.reduce((sum, one) => sum + one.at(-1), 0),
  };
}
