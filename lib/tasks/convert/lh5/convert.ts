import { setImmediate } from 'node:timers/promises';
import type { OpenSource } from '../../../io/source';
import { openAtStart } from '../../../fcio/reader/fcio';
import { missingStream } from '../../../fcio/reader/options';
import { DaqError } from '../../../errors';
import type { Job } from '../job';
import { chooseFields } from '../options';
import { LH5_FIELDS, LH5_NAMES } from './event-columns';
import { Lh5File } from './file';
import { RawTier } from './raw-tier';
import { Sorter } from './sorter';

/** How much is read between two turns of the event loop. */
const TURN_BYTES = 1 << 20;

async function addInput(source: OpenSource, tier: RawTier, job: Job): Promise<void> {
  const { streamid, endEvent = Infinity, signal } = job.plan;
  const io = openAtStart(source, job.readerOptions);
  try {
    const [sorter, reading, { store, layout }] = [new Sorter(io, tier, job), io.reading(), tier.file];
    const { cursor } = reading;
    const { isPrompt } = source;
    for (let turnedAt = 0; cursor.events < endEvent || (endEvent === 0 && !cursor.stream.config);) {
      const tag = cursor.step() || (isPrompt ? reading.advance() : await reading.advanceAsync(sorter, signal));
      if (tag === 0) break;
      sorter.add(tag);
      if (store.isFull) await store.room();
      if (io.offset < turnedAt + TURN_BYTES) continue;
      job.advance((turnedAt = io.offset));
      await setImmediate();
      if (layout.failure) throw layout.failure;
    }
    if (streamid !== undefined && !cursor.stream.config) throw missingStream(io.path, streamid, cursor.foreignStreams);
    job.advance(cursor.position()[0]);
  } finally {
    io.close();
  }
}

export async function convertToLh5(job: Job): Promise<void> {
  const { codec, threads, signal } = job.plan;
  const named = job.plan.fields?.map((name) => LH5_NAMES.get(name) ?? name);
  const fields = chooseFields(named, LH5_FIELDS, LH5_FIELDS, 'LH5');
  const file = new Lh5File(job.file, codec, threads, signal);
  try {
    const tier = new RawTier(file, job, fields);
    for await (const { source, format } of job.inputs()) {
      if (format !== 'rogue') await addInput(source, tier, job);
      else
        throw new DaqError(
          'ERR_DAQ_FORMAT',
          source.identity.name,
          0,
          'this is not FCIO or ORCA data, which alone LH5 can hold; Rogue data converts to .arrow, .csv and .ndjson',
        );
    }
    await tier.finish();
  } finally {
    await file.close();
  }
}
