// This folder writes LEGEND's raw tier, which docs/formats/raw-tier.md describes. For each entry of an input:
//
// 1. The Sorter finds its origin, that is its decoder and key (origins.ts), and makes records of plain bytes from it
//    (event-tables.ts, record-tables.ts, fsp-tables.ts).
// 2. The RawTier asks a Router for the origin's file and path (routes.ts, or ../spec for an out_spec). A new table gets
//    a layout (layout.ts), which the out_spec's processing may change, and which recipes.ts translates for the addon.
// 3. The Store hands the records to the addon, which processes, compresses and writes them on other threads.
//
// At the end, each Lh5File writes its groups and attributes through ../hdf5.
import { existsSync } from 'node:fs';
import { Entries } from '../../../fcio/entries';
import { isEvent } from '../../../fcio/tag';
import { checkOutput } from '../../../io/output';
import type { OpenSource } from '../../../io/source';
import type { Filters } from '../../../native/chunks';
import type { Job } from '../job';
import { chooseFields, type ConvertPlan } from '../options';
import { LH5_FIELDS, LH5_NAMES } from './event-columns';
import type { HasField } from './event-tables';
import { Matches } from './matches';
import { RawTier } from './raw-tier';
import { defaultRouter, type Router } from './routes';
import { Sorter } from './sorter';
import { Store } from './store';
import { Turns } from '../turns';

/** How much is read between two looks at the clock. */
const STEP_BYTES = 64 << 10;

function filtersOf({ codec }: ConvertPlan): Filters {
  if (!codec) return { shuffle: false, compression: 'none', level: 0 };
  return { shuffle: true, compression: codec.name === 'zst' ? 'zstd' : codec.name, level: codec.level };
}

/** What the inputs of one conversion share. */
interface Conversion {
  job: Job;
  tier: RawTier;
  hasField: HasField;
  turns: Turns;
  matches: Matches | undefined;
}

async function addInput(source: OpenSource, { job, tier, hasField, turns, matches }: Conversion): Promise<void> {
  const { endEvent = Infinity, signal } = job.plan;
  const { store } = tier;
  const entries = new Entries(source, job.readerOptions);
  try {
    const sorter = new Sorter(entries, tier, job, hasField, matches?.traces);
    const { isPrompt } = source;
    for (let lookedAt = 0; entries.events < endEvent || (endEvent === 0 && !entries.stream.config);) {
      const tag = entries.nextHeld() || (isPrompt ? entries.next() : await entries.nextAsync(signal));
      if (tag === 0) break;
      const scanned = isEvent(tag) && matches?.moveTo(entries.events - 1);
      if (scanned) await scanned;
      sorter.add(tag);
      if (store.isFull) await store.storeBatch();
      if (entries.offset < lookedAt + STEP_BYTES) continue;
      lookedAt = entries.offset;
      if (!turns.isDue()) continue;
      job.advance(lookedAt);
      await turns.yield();
    }
    entries.requireStream();
    if (entries.io.timed_out) job.warnOfSilence(source);
    job.advance(entries.offset + entries.size);
  } finally {
    entries.close();
  }
}

/** An out_spec's files are made only when they get rows, but one that cannot be replaced is refused at once. */
async function routerOf(job: Job): Promise<Router> {
  const { outSpec, byChannel, overwrite } = job.plan;
  if (outSpec === undefined) return defaultRouter(job.output, byChannel);
  const router = await (await import('../spec/out-spec.js')).loadOutSpec(outSpec, job);
  for (const file of router.files) checkOutput(file, { overwrite, inputs: job.sources });
  return router;
}

function warnOfUnwritten(job: Job, router: Router, tier: RawTier): void {
  if (job.rows === 0) {
    const what = job.outputs.length > 0 ? 'no waveform was' : 'no file was';
    job.warn(`${what} written: the input has no waveforms, or no decoder and key of the out_spec fits it`);
  }
  for (const file of router.files) {
    if (!tier.hasFile(file) && existsSync(file)) job.warn(`${file} got no rows, so the older file of that name stays`);
  }
}

export async function convertToLh5(job: Job): Promise<void> {
  const { plan } = job;
  const named = plan.fields?.map((name) => LH5_NAMES.get(name) ?? name);
  const fields = chooseFields(named, LH5_FIELDS, LH5_FIELDS, 'LH5');
  const router = await routerOf(job);
  const matches = plan.where && new Matches(job);
  const [store, turns] = [new Store(plan.threads, filtersOf(plan)), new Turns(plan.signal)];
  try {
    const tier = new RawTier(store, router, job);
    if (plan.outSpec === undefined) tier.fileNamed(job.output);
    for await (const input of job.inputs()) {
      await matches?.open(input);
      await addInput(input.source, { job, tier, turns, matches, hasField: (name) => fields.includes(name) });
    }
    await tier.finish(turns);
    if (plan.outSpec !== undefined) warnOfUnwritten(job, router, tier);
  } finally {
    matches?.close();
    store.close();
  }
}
