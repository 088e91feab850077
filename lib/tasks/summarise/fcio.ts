import { DaqError } from '../../errors';
import { Tags } from '../../fcio/constants';
import type { LatestRecords } from '../../fcio/entries';
import type { OrcaHeader } from '../../fcio/reader/orca-header';
import type { OpenSource } from '../../io/source';
import type { Pass } from '../pass';
import { StreamTally } from './tally';
import type { FcioSummary } from './types';

function runNumberOf(header: OrcaHeader | undefined): number | undefined {
  const chain = (header?.ObjectInfo as OrcaHeader | undefined)?.DataChain;
  const controls = (Array.isArray(chain) ? chain : []).map((link) => (link as OrcaHeader)['Run Control']);
  return controls.map((control) => (control as OrcaHeader | undefined)?.RunNumber).find((n) => typeof n === 'number');
}

export async function summariseFcio(pass: Pass, source: OpenSource, format: 'fcio' | 'orca'): Promise<FcioSummary> {
  const entries = pass.entriesOf(source, { runTimes: true });
  const { io } = entries;
  const tallies = new Map<LatestRecords, StreamTally>();
  const records: Record<string, number> = {};
  let complete = true;
  let runNumber: number | undefined;
  try {
    for (let tag; (tag = entries.nextHeld() || (await pass.nextEntry(entries, source))) !== 0;) {
      if (tag < 0) continue;
      const { stream } = entries;
      if (tallies.size === 0) runNumber = runNumberOf(io.orca_header);
      if (!tallies.has(stream)) tallies.set(stream, new StreamTally(stream));
      tallies.get(stream)?.add(tag, entries);
      const name = Tags.str(tag);
      records[name] = (records[name] ?? 0) + 1;
    }
    runNumber ??= runNumberOf(io.orca_header);
  } catch (error) {
    // What came before the damage is still worth telling.
    if (!(error instanceof DaqError) || tallies.size === 0) throw error;
    pass.damage.report(error);
    complete = false;
  } finally {
    entries.close();
  }
  const streams = Array.from(tallies.values(), (tally) => tally.summary());
  streams.sort((a, b) => Number(a.start_time === undefined) - Number(b.start_time === undefined));
  return {
    path: io.path,
    format,
    compression: source.identity.compression,
    bytes: source.identity.size ?? io.read_bytes() + io.skipped_bytes(),
    run_number: runNumber,
    records,
    ...(streams.length === 1 ? streams[0] : {}),
    events: streams.reduce((sum, { events }) => sum + events, 0),
    streams,
    complete,
    damage: pass.damage.entries,
  };
}
