import { UsageError } from '../../common/arguments';
import { DamageLog, type DamageOptions } from '../../common/damage';
import { totalBytesOf } from '../../common/progress';
import { type Warn, warnerOf } from '../../common/warnings';
import { DaqError } from '../../errors';
import type { SourceOptions } from '../../fcio/reader/options';
import { listRuns, requireInputs, type RunInput } from '../../io/inputs';
import { openOutput, type Output } from '../../io/output';
import { pathOf } from '../../io/peer';
import { type OutputOptions, PendingFile } from '../../io/pending-file';
import type { Input } from '../../io/recognise';
import type { OpenSource } from '../../io/source';
import { openInput, warnOfSilence } from '../open-input';
import { FORMATS } from './formats';
import { type ConvertPlan, requireFit } from './options';

/** An open input of a job. */
export interface JobInput extends Input {
  /** Its position among all inputs. */
  index: number;
  /** False for the later segments of a split run that is read as a whole. */
  startsRun: boolean;
}

export const kindOf = ({ format }: Input): 'FCIO' | 'Rogue' => (format === 'rogue' ? 'Rogue' : 'FCIO');

/** One running conversion: its inputs, its outputs, and what it tells the user. */
export class Job {
  /** How many rows of traces, or of Rogue records, have been written. */
  rows: number = 0;
  /** How many Rogue records have been passed over because they do not fit the layout. */
  misfits: number = 0;
  readonly damage: DamageLog;
  readonly warn: Warn;
  readonly sources: readonly RunInput[];
  private readonly runs: readonly RunInput[][];
  readonly outputs: [name: string, output: Pick<Output, 'commit' | 'discard'>][] = [];
  private readonly totalBytes: number | undefined;
  private mainFile: PendingFile | undefined;
  private earlierBytes: number = 0;
  private bytes: number = 0;

  constructor(
    sources: unknown,
    /** The output as the user named it. */
    readonly output: string,
    readonly plan: ConvertPlan,
  ) {
    this.warn = warnerOf(plan.onWarning);
    this.runs = listRuns(sources, { segments: plan.segments, onWarning: this.warn });
    this.sources = this.runs.flat();
    if (!plan.follow) requireInputs(this.sources);
    this.damage = new DamageLog(plan);
    this.totalBytes = totalBytesOf(this.sources);
  }

  get damageOptions(): DamageOptions {
    return { recover: this.plan.recover, onDamage: (error) => this.damage.report(error) };
  }

  get readerOptions(): SourceOptions {
    return { ...this.damageOptions, streamid: this.plan.streamid, signal: this.plan.signal };
  }

  /** `output` as a file, which the first use opens. */
  get file(): PendingFile {
    return (this.mainFile ??= this.openOutput(this.output));
  }

  /** Opens a file that can be written at any position. All outputs get their names when the job has succeeded. */
  openOutput(path: string): PendingFile {
    if (pathOf(path) === undefined) {
      throw new UsageError(
        `${FORMATS[this.plan.format].title} can only be written to a file, but the output is ${path}`,
      );
    }
    const file = new PendingFile(path, this.outputOptions);
    this.outputs.push([file.path, file]);
    return file;
  }

  /** Opens an output that is written in order, so that it may also be a pipe or a socket. */
  openPeer(peer: string, isText: boolean): Output {
    const output = openOutput(peer, { ...this.outputOptions, isText });
    this.outputs.push([peer, output]);
    return output;
  }

  /** Opens one input at a time. */
  async *inputs(): AsyncGenerator<JobInput> {
    let index = 0;
    for (const run of this.runs) {
      for (const [i, peer] of run.entries()) {
        const follow = this.plan.follow && index === this.sources.length - 1;
        const input = await openInput(peer, { ...this.plan, follow }, this.plan.signal);
        try {
          requireFit(this.plan, kindOf(input), input.source.identity.name);
          yield { ...input, index: index++, startsRun: i === 0 };
        } finally {
          input.source.close();
        }
        this.earlierBytes += input.source.identity.size ?? this.bytes;
        this.advance(0);
      }
    }
  }

  /** `inputs` for one table, which cannot hold both FCIO and Rogue data. */
  async *inputsOfOneKind(): AsyncGenerator<JobInput> {
    let kind: string | undefined;
    for await (const input of this.inputs()) {
      if ((kind ??= kindOf(input)) !== kindOf(input)) {
        const cause = `this is not ${kind} data as the inputs before it are, and one table cannot hold both`;
        throw new DaqError('ERR_DAQ_FORMAT', input.source.identity.name, 0, cause);
      }
      yield input;
    }
  }

  /** For an input that has timed out. */
  warnOfSilence(source: OpenSource): void {
    warnOfSilence(source.identity.name, this.plan, this.warn);
  }

  /** Takes how far the current input has been read. Throws after an abort. */
  advance(bytes: number): void {
    this.bytes = bytes;
    this.plan.onProgress?.({ scanned_bytes: this.earlierBytes + bytes, total_bytes: this.totalBytes });
    this.plan.signal?.throwIfAborted();
  }

  /** Gives the outputs their names, and returns those. */
  commit(): string[] {
    for (const [, output] of this.outputs) output.commit();
    return this.outputs.map(([name]) => name);
  }

  /** Removes the outputs that have not been committed. */
  discard(): void {
    for (const [, output] of this.outputs) output.discard();
  }

  private get outputOptions(): OutputOptions {
    return { overwrite: this.plan.overwrite, sync: this.plan.sync, inputs: this.sources };
  }
}
