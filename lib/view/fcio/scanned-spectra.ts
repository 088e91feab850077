import type { ScalarField } from '../../tasks/histogram/binning';
import type { Measurer } from './measurer';
import type { EventPile } from './pile';
import type { Spectra } from './spectra';

/** Each can take tens of megabytes, so the one that was asked for longest ago is dropped. */
const MOST_KEPT = 4;

export interface SpectraJob {
  field: ScalarField;
  spectra: Spectra;
  measurer: Measurer;
  piles(signal: AbortSignal): AsyncIterable<EventPile>;
}

/** Spectra that a scan of their own fills in the background. */
export class SpectraScan {
  isScanning: boolean = true;
  failure: Error | undefined;
  warnings: string[] = [];
  readonly spectra: Spectra;
  readonly stopping: AbortController = new AbortController();

  constructor(job: SpectraJob) {
    this.spectra = job.spectra;
    this.fill(job)
      .catch((error: Error) => (this.failure = this.stopping.signal.aborted ? undefined : error))
      .finally(() => (this.isScanning = false));
  }

  private async fill(job: SpectraJob): Promise<void> {
    const { field, spectra, measurer } = job;
    this.warnings = (await measurer.estimate([field])).warnings;
    for await (const pile of job.piles(this.stopping.signal)) {
      for await (const { values, traces } of measurer.rowsOf(pile.bytes, field)) spectra.fill(values, traces);
      spectra.filled += pile.positions.length;
    }
  }
}

/** The scans that have been asked for lately. */
export class SpectraScans {
  private readonly byKey: Map<string, SpectraScan> = new Map();

  /** Starts the job, unless a scan with this key is kept. */
  get(key: string, job: () => SpectraJob): SpectraScan {
    const scan = this.byKey.get(key) ?? new SpectraScan(job());
    this.byKey.delete(key);
    this.byKey.set(key, scan);
    for (const [oldKey, old] of [...this.byKey].slice(0, -MOST_KEPT)) {
      old.stopping.abort();
      this.byKey.delete(oldKey);
    }
    if (scan.failure) throw scan.failure;
    return scan;
  }

  all(): SpectraScan[] {
    return [...this.byKey].sort(([a], [b]) => a.localeCompare(b)).map(([, scan]) => scan);
  }
}
