// Reads the start of the inputs for the estimates, without taking anything away from the scan that follows.
import { abortable } from '../../../common/abort';
import { DamageLog } from '../../../common/damage';
import { DaqError } from '../../../errors';
import type { RunInput } from '../../../io/inputs';
import { statusOf } from '../../../io/peer';
import { OpenSource } from '../../../io/source';
import type { Config } from '../../records/config';
import { FileScan } from '../file-scan';
import type { ScanPlan } from '../options';
import { step, type Steps } from '../steps';
import { ESTIMATE_FIELDS, type EstimateBatch, type PulseRequest, StreamEstimate } from './stream-estimate';

/** A channel without pulses would have all inputs read twice, so a stream's estimate ends after 1 GiB of samples. */
const MOST_SAMPLES = 2 ** 29;
/** Later inputs are opened to find other streams, and more pulses. */
const MOST_INPUTS = 64;
/** What is read ahead of a pipe or a socket has to be held in memory. */
const MOST_HELD_BYTES = 32 << 20;
/** How long a slow live stream is waited for, if it has given a pulse, and if it has given only other waveforms. */
const PATIENCE_WITH_PULSES_MS = 5000;
const PATIENCE_WITH_WAVEFORMS_MS = 30_000;

/** What the input can be opened as a second time, if it is a file or memory. */
function reopenable(input: RunInput): string | Uint8Array | undefined {
  if (input instanceof Uint8Array) return input;
  if (input instanceof OpenSource && input.identity.isStream) return undefined;
  const name = typeof input === 'string' ? input : input.identity.name;
  return name !== '-' && statusOf(name)?.isFile() ? name : undefined;
}

/** The estimates for all streams of the inputs. */
export class PulseSurvey {
  /** False if there may be waveforms that it has not seen. */
  isComplete: boolean = true;
  private readonly entries: Map<number, { estimate: StreamEstimate; endsAt: number }> = new Map();
  private samples: number = 0;

  /** If a scan follows, that scan reports the inputs' faults, in their place among the rows. */
  constructor(
    private readonly plan: ScanPlan,
    private readonly request: PulseRequest,
    private readonly precedesScan: boolean,
  ) {}

  get streams(): StreamEstimate[] {
    return Array.from(this.entries.values(), ({ estimate }) => estimate);
  }

  /** `first` is the first of `inputs`, opened. */
  *read(inputs: readonly RunInput[], first: OpenSource): Steps<void> {
    const file = reopenable(inputs[0]);
    if (file !== undefined) yield* this.readInput(file, first.identity.name);
    const isFollowed = file !== undefined && first.timeout !== undefined;
    if (file === undefined || (isFollowed && !this.streams.some((stream) => stream.hasPulses))) yield* this.peek(first);
    for (const input of inputs.slice(1, MOST_INPUTS)) {
      const later = reopenable(input);
      if (later === undefined) this.isComplete = false;
      else yield* this.readInput(later);
    }
    if (isFollowed || inputs.length > MOST_INPUTS) this.isComplete = false;
  }

  private *readInput(input: string | Uint8Array, name?: string, isPart: boolean = false): Steps<boolean> {
    const { signal, streamid, recover, threads, kernel } = this.plan;
    const settings = { compression: isPart ? ('none' as const) : this.plan.compression };
    const isQuiet = this.precedesScan || isPart;
    const plan = {
      fields: ESTIMATE_FIELDS,
      reuse: true,
      listsConfigs: true,
      signal,
      recover,
      threads,
      kernel,
      streamid,
    };
    const streams = new Set<number>();
    let file: FileScan | undefined;
    try {
      const source = yield* step(
        () => OpenSource.open(input, settings),
        () => OpenSource.openAsync(input, settings, signal),
      );
      const scan = (file = new FileScan(source, plan, new DamageLog(isQuiet ? { onDamage: () => {} } : this.plan)));
      for (let hasRows = false; !hasRows || ![...streams].every((id) => this.isFinished(id));) {
        const batches = yield* step(
          () => scan.next(),
          () => scan.nextAsync(),
        );
        if (!batches) return streams.size > 0 && [...streams].every((id) => this.isFinished(id));
        for (const config of scan.latestConfigs) {
          if (config.eventsamples > 0) streams.add(this.enter(config, name ?? source.identity.name));
        }
        for (const batch of batches) {
          this.add(batch);
          hasRows = true;
        }
      }
      this.isComplete = false;
      return true;
    } catch (error) {
      const isOfInput = error instanceof DaqError || (error as NodeJS.ErrnoException).syscall !== undefined;
      const lacksStream = streamid !== undefined && streams.size === 0 && error instanceof RangeError;
      if (isQuiet && (isOfInput || lacksStream)) return false;
      throw error;
    } finally {
      file?.close();
    }
  }

  /** Looks at more and more of a source that can be read only once. The bytes stay in it for the scan. */
  private *peek(source: OpenSource): Steps<void> {
    const { handle, timeout = -1 } = source;
    const waitMs = timeout < 0 ? 1000 : Math.min(timeout, 1000);
    const began = performance.now();
    for (let count = 1 << 20, held = 0, lastData = began; ;) {
      const { bytes, hasEnded } = yield* step(
        () => handle.lookAhead(count, waitMs),
        () => abortable(handle, this.plan.signal, () => handle.lookAheadAsync(count, waitMs)),
      );
      const now = performance.now();
      if (bytes.length > held) {
        [held, lastData] = [bytes.length, now];
        this.entries.clear();
        this.samples = 0;
        if (yield* this.readInput(bytes, source.identity.name, true)) return;
      }
      if (hasEnded && (source.identity.isStream || source.timeout === undefined)) return;
      const hasTimedOut = timeout >= 0 && now - lastData >= timeout;
      if (hasTimedOut || held >= MOST_HELD_BYTES || now - began > this.patienceMs()) break;
      if (held >= count) count = Math.min(4 * count, MOST_HELD_BYTES);
    }
    this.isComplete = false;
  }

  private patienceMs(): number {
    if (this.streams.some((stream) => stream.hasPulses)) return PATIENCE_WITH_PULSES_MS;
    return this.streams.some((stream) => stream.hasWaveforms) ? PATIENCE_WITH_WAVEFORMS_MS : Infinity;
  }

  private enter(config: Config, path: string): number {
    if (!this.entries.has(config.streamid)) {
      const estimate = new StreamEstimate(config, path, this.request);
      this.entries.set(config.streamid, { estimate, endsAt: this.samples + MOST_SAMPLES });
    }
    return config.streamid;
  }

  private add(batch: EstimateBatch): void {
    const { streamid, eventsamples } = batch.config;
    const entry = this.entries.get(streamid);
    if (entry && this.samples < entry.endsAt) {
      entry.estimate.add(batch, Math.min(batch.length, Math.ceil((entry.endsAt - this.samples) / eventsamples)));
    }
    this.samples += batch.length * eventsamples;
  }

  private isFinished(streamid: number): boolean {
    const entry = this.entries.get(streamid);
    return !entry || entry.estimate.hasEnough || this.samples >= entry.endsAt;
  }
}
