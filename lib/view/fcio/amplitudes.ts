import { DaqError, scan, type SourceOptions } from '../../fcio';
import type { SetupSummary } from '../protocol';
import { setupOf } from './snapshot';
import { Spectra } from './spectra';

/** The spectra of `wf_amplitude` for one setup of a file, from a scan of their own. Some firmware gives no energy. */
export class Amplitudes {
  readonly spectra: Spectra;
  /** The events so far that have samples. */
  filled: number = 0;
  isScanning: boolean = true;
  failure: Error | undefined;

  constructor(
    peer: string,
    private readonly setup: SetupSummary,
    options: SourceOptions,
  ) {
    this.spectra = new Spectra(setup.channels, true);
    this.read(peer, options)
      // The survey reports bad data, at which it stops too.
      .catch((error: Error) => (this.failure = error instanceof DaqError ? undefined : error))
      .finally(() => (this.isScanning = false));
  }

  private async read(peer: string, options: SourceOptions): Promise<void> {
    const { id, streamid } = this.setup;
    const fields = ['event_index', 'trace_idx', 'wf_amplitude'] as const;
    let latest = -1;
    for await (const { columns, config } of scan(peer, { ...options, fields, reuse: true })) {
      if (setupOf({ streamid, config }) !== id) continue;
      this.spectra.fill(columns.wf_amplitude, columns.trace_idx);
      for (const index of columns.event_index) {
        if (index !== latest) this.filled++;
        latest = index;
      }
    }
  }
}
