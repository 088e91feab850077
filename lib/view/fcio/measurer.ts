import { type Batch, PULSE_FIELDS, type PulseParameters, type ScanField } from '../../fcio';
import { checkScanOptions, type ScanPlan } from '../../fcio/scan/options';
import { settlePulse } from '../../fcio/scan/pulse/settle';
import { Scan } from '../../fcio/scan/scan';
import { OpenSource } from '../../io/source';
import { SCALAR_FIELDS, type ScalarField } from '../../tasks/histogram/binning';
import { CHECKED_BYTES, findFalseEnergy } from '../../tasks/histogram/energy-check';
import type { ViewOptions } from '../pass';

export const isPulseField = (field: string): boolean => (PULSE_FIELDS as readonly string[]).includes(field);

/** The fields that describe one trace, and so have a spectrum. */
export const SPECTRUM_FIELDS: readonly ScalarField[] = SCALAR_FIELDS.filter(
  (field) => isPulseField(field) || /^wf_|^fpga_(energy|baseline)$/.test(field),
);

/** These fields would be wrong in a pile, since it lacks the events that came before. */
export const dependsOnEarlierEvents = (field: string): boolean => /^(run|dead|life)_|^(event_index|file)$/.test(field);

const ESTIMATE_BYTES = 32 << 20;

/** Where a setup's first events are found. */
export interface SetupStart {
  /** About this many bytes of them, as FCIO. */
  gather(bytes: number): Promise<Uint8Array>;
  /** A finished file that starts with them. The estimate from it is the one that `daqio hist` makes. */
  file?: { peer: string; streamid: number | undefined };
}

export interface Estimate {
  plan: ScanPlan;
  warnings: string[];
}

/** One field's values in a pile, for the traces that pass `--where`. `events` counts within the pile. */
export interface Rows {
  values: ArrayLike<number>;
  traces: ArrayLike<number>;
  events: ArrayLike<number>;
}

/** Measures the traces of one setup, with pulse parameters that are estimated once from its first events. */
export class Measurer {
  private readonly estimates: Map<string, Promise<Estimate>> = new Map();
  private energyField: Promise<ScalarField> | undefined;

  constructor(
    private readonly start: SetupStart,
    private readonly options: ViewOptions,
    private readonly signal: AbortSignal,
  ) {}

  /** `fpga_energy` if that is an energy. Otherwise `trapEmax`, or `wf_amplitude` where no trapezoid can be made. */
  bestEnergyField(): Promise<ScalarField> {
    const choose = async (): Promise<ScalarField> => {
      const bytes = await this.start.gather(CHECKED_BYTES);
      if (![...(await findFalseEnergy(bytes)).values()].includes(true)) return 'fpga_energy';
      const { plan } = await this.estimate(['trapEmax']).catch(() => ({ plan: undefined }));
      const batches = plan ? new Scan([bytes], { ...plan, where: undefined }) : [];
      for await (const { columns } of batches) if (columns.trapEmax.some(Number.isFinite)) return 'trapEmax';
      return 'wf_amplitude';
    };
    return (this.energyField ??= choose());
  }

  async parametersFor(fields: readonly ScanField[]): Promise<PulseParameters> {
    return (await this.estimate(fields)).plan.pulse ?? {};
  }

  /** Only the parameters that `fields` need are estimated, since others may not fit a short waveform. */
  estimate(fields: readonly ScanField[]): Promise<Estimate> {
    const settle = async (): Promise<Estimate> => {
      const { pulse, where, recover } = this.options;
      const { start, signal } = this;
      const warnings: string[] = [];
      // A warning starts with the name of the input, which the page shows anyway.
      const onWarning = (text: string): unknown => warnings.push(text.replace(/^.*?: (?=tau is|no channel)/s, ''));
      const all = [...fields, 'trace_idx', 'event_index'] as const;
      const plan = checkScanOptions({ fields: all, pulse, where, recover, signal, onWarning, reuse: true });
      if (![...fields, ...Object.keys(where ?? {})].some(isPulseField)) return { plan, warnings };
      const source = await OpenSource.openAsync(start.file?.peer ?? (await start.gather(ESTIMATE_BYTES)), {}, signal);
      const settled = await settlePulse({ ...plan, streamid: start.file?.streamid }, source).finally(() =>
        source.close(),
      );
      return { plan: { ...settled, streamid: undefined }, warnings };
    };
    const estimate = this.estimates.get(fields.join()) ?? settle();
    this.estimates.set(fields.join(), estimate);
    return estimate;
  }

  async *rowsOf(pile: Uint8Array, field: ScalarField): AsyncGenerator<Rows> {
    const { plan } = await this.estimate([field]);
    for await (const { columns } of new Scan([pile], plan) as AsyncIterable<Batch>) {
      yield { values: columns[field] as ArrayLike<number>, traces: columns.trace_idx, events: columns.event_index };
    }
  }
}
