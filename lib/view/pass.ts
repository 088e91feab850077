import { setTimeout } from 'node:timers/promises';
import type { DaqError } from '../errors';
import type { PulseOptions, Where } from '../fcio';
import type { PayloadLayout } from '../rogue/frames/layout';
import type { ScalarField } from '../tasks/histogram/binning';
import type { Access, Progress, State } from './protocol';
import type { Routes } from './query';

const MOST_DAMAGE_SHOWN = 20;
const PAGE_LOAD_MS = 500;

export interface ViewOptions {
  recover?: boolean;
  follow?: boolean;
  timeout?: number;
  streamid?: number;
  /** The spectrum that the page starts with. */
  field?: ScalarField;
  pulse?: PulseOptions;
  where?: Where;
  layout?: PayloadLayout;
  configChannel?: number | 'none';
  /** The most events a second of a peer that reach the spectrum, or 0 for all. */
  maxRate: number;
  /** Hears of each loss, and of the failure that ends a pass. */
  onProblem: (error: Error) => void;
}

/** What the viewer knows of a source in one format. */
export interface Viewer {
  readonly routes: Routes;
  /** Reads the whole source, once. */
  read(): Promise<void>;
  state(): State;
  close(): void;
}

/** The one reading of a source from its start to its end, and how far it has come. */
export class Pass {
  readonly progress: Progress;
  /** Resolves at the first whole record. */
  readonly begun: Promise<void>;
  /** The reading pauses until this resolves, whenever it is set. */
  rest: Promise<void> | undefined;
  private readonly stopping: AbortController = new AbortController();
  private resolveBegun!: () => void;

  constructor(
    readonly peer: string,
    access: Access,
    readonly options: ViewOptions,
  ) {
    this.progress = {
      launch: Date.now(),
      phase: 'waiting',
      access,
      compression: 'none',
      bytes: 0,
      count: 0,
      damage: [],
      damageCount: 0,
    };
    this.begun = new Promise((resolve) => (this.resolveBegun = resolve));
  }

  get signal(): AbortSignal {
    return this.stopping.signal;
  }

  readonly onDamage = (error: DaqError): void => {
    if (this.progress.damageCount++ >= MOST_DAMAGE_SHOWN) return;
    this.progress.damage.push(error.message);
    this.options.onProblem(error);
  };

  begin(): void {
    this.progress.phase = 'reading';
    this.resolveBegun();
  }

  /** Leaves the processor to a page that is loading, so that its first event shows sooner. Live data never waits. */
  giveWay(): void {
    if (this.progress.access === 'file') this.rest ??= setTimeout(PAGE_LOAD_MS).then(() => (this.rest = undefined));
  }

  fail(error: Error): void {
    if (this.signal.aborted) return;
    this.progress.phase = 'failed';
    this.progress.failure = error.message;
    this.options.onProblem(error);
  }

  stop(): void {
    this.stopping.abort();
  }
}
