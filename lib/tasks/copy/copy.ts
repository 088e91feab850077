// `daqio copy` joins inputs to an output. This file opens both and settles what is left after a failure. fcio.ts and
// rogue.ts loop over one run each, and add whole records to the Outlet, which writes them in the background. For FCIO,
// record-filter.ts decides what is kept, thinning.ts rewrites events, and containers.ts puts them into ORCA packets.
// where.ts selects events by their values, and dead-windows.ts keeps the dead time true when it does.
import { UsageError } from '../../common/arguments';
import { counted } from '../../common/format';
import type { DaqError } from '../../errors';
import type { Source } from '../../fcio/reader/options';
import type { ScanPlan } from '../../fcio/scan/options';
import { settlePulse } from '../../fcio/scan/pulse/settle';
import { isReadOnce, listRuns, requireInputs, type RunInput } from '../../io/inputs';
import { checkEnding, checkOutput } from '../../io/output';
import { checkPeer, type Peer, splitCompressionEnding } from '../../io/peer';
import type { DataFormat, Input } from '../../io/recognise';
import { isLive, Pass } from '../pass';
import { copyFcio } from './fcio';
import { checkCopyOptions, type CopyOptions, type CopyPlan, requireFit } from './options';
import { Outlet } from './outlet';
import { Pace } from './pace';
import { copyRogue } from './rogue';

/** What `copy` has done. */
export interface Copied {
  /** The number of events, or of Rogue's data records, that were written. */
  events: number;
  /** The number of bytes that were written, before compression. */
  bytes: number;
  /** The truncated ends and, with `recover`, the lost ranges of the inputs. */
  damage: DaqError[];
}

/** What the loops of both formats work with. */
export interface CopyJob {
  plan: CopyPlan;
  pass: Pass;
  outlet: Outlet;
  pace: Pace | undefined;
  /** For `where`: the scan of the next input, with the pulse parameters that all inputs share. */
  scanPlan: ScanPlan | undefined;
  /** The output's format. */
  format: DataFormat;
  /** How many events, or Rogue data records, have been written. */
  events: number;
  /** Whether the user has been told of a Rogue channel that holds YAML. */
  hasFoundYaml?: boolean;
}

function formatWritten({ format }: Input, peer: string, { streamid }: CopyPlan): DataFormat {
  const staysOrca = streamid === undefined || splitCompressionEnding(peer)[0].endsWith('.orca');
  return format === 'orca' && !staysOrca ? 'fcio' : format;
}

/** The output is opened only when the first input has shown its format, and whether it is live. */
async function startJob(input: Input, peer: string, plan: CopyPlan, pass: Pass, inputs: RunInput[]): Promise<CopyJob> {
  const format = formatWritten(input, peer, plan);
  if (!plan.raw) checkEnding(peer, format, pass.warn);
  const isPaced = plan.rate !== undefined || plan.realtime === true;
  const scanPlan = plan.scan && (await settlePulse(plan.scan, input.source, inputs.slice(1)));
  const outlet = await Outlet.open(peer, { ...plan, inputs, inPlace: isPaced || isLive(input.source) });
  const signal = (pass.signal = AbortSignal.any([outlet.failed, ...(plan.signal ? [plan.signal] : [])]));
  return { plan, pass, outlet, pace: isPaced ? new Pace(plan.rate, signal) : undefined, scanPlan, format, events: 0 };
}

/** A stopped copy keeps what came. After a failure only an output that is written in place has anything to keep. */
async function endEarly({ outlet, plan, pass }: CopyJob, peer: string): Promise<void> {
  const isStopped = plan.signal?.aborted === true && !outlet.failed.aborted;
  await outlet.close(isStopped ? 'stopped' : 'failed');
  const isExpected = isStopped && outlet.isInPlace;
  if (outlet.hasFile && !isExpected)
    pass.warn(`${peer} is not whole: it has the first ${counted(outlet.bytes, 'byte')}`);
}

/**
 * Copies FCIO, ORCA or Rogue inputs, one after the other, to a file or peer. An output that ends in `.gz` or `.zst` is
 * compressed. With no selection the bytes are identical, but for a last record that is truncated.
 *
 * From file to file, the output gets its name only when it is whole. A recording of a live peer and a paced replay are
 * written in place. After an abort the output keeps the whole records that came, and the call rejects.
 */
export async function copy(
  sources: Source | readonly Source[],
  output: Peer,
  options: CopyOptions = {},
): Promise<Copied> {
  const plan = checkCopyOptions(options);
  const peer = checkPeer('output', output);
  const runs = listRuns(sources, plan);
  const inputs = runs.flat();
  const pass = new Pass(plan, inputs);
  // These refusals must not come hours later, or when a DAQ has already connected.
  if (!plan.follow) requireInputs(inputs);
  if (plan.scan && (plan.follow || inputs.some(isReadOnce))) {
    throw new UsageError('--where reads its input twice, so it needs a finished file; record the stream first');
  }
  checkOutput(peer, { ...plan, inputs });
  let job: CopyJob | undefined;
  try {
    for (const run of runs) {
      const input = await pass.open(run, plan.follow && run === runs.at(-1));
      const { name } = input.source.identity;
      try {
        requireFit(plan, input.format, name);
        job ??= await startJob(input, peer, plan, pass, inputs);
        if (formatWritten(input, peer, plan) !== job.format) {
          throw new UsageError(`${name} has another format than the inputs before it, so one output cannot hold both`);
        }
        await (input.format === 'rogue' ? copyRogue(job, input, run) : copyFcio(job, input, run[0]));
      } finally {
        input.source.close();
      }
    }
  } catch (error) {
    if (job) await endEarly(job, peer);
    throw pass.signal?.aborted && (error as Error).name === 'AbortError' ? pass.signal.reason : error;
  }
  const { outlet, events } = job as CopyJob;
  await outlet.close('whole');
  if (plan.scan && events === 0) pass.warn(`no event matches --where, so ${peer} has none`);
  return { events, bytes: outlet.bytes, damage: pass.damage.entries };
}
