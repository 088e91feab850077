// Counts a field of FCIO or ORCA data in the addon, so that no row passes through JavaScript.
import { abortable } from '../../common/abort';
import { checkChoice } from '../../common/arguments';
import { DamageLog, lostBytesOf, unfinishedRecord } from '../../common/damage';
import type { Warn } from '../../common/warnings';
import { DaqError } from '../../errors';
import { checkSourceOptions, missingStream } from '../../fcio/reader/options';
import { checkScanOptions, type ScanPlan } from '../../fcio/scan/options';
import { settlePulse } from '../../fcio/scan/pulse/settle';
import type { RunInput } from '../../io/inputs';
import { formatOf } from '../../io/recognise';
import { OpenSource } from '../../io/source';
import { native } from '../../native';
import type { NativeHistogram } from '../../native/histogram';
import { timeoutFor } from '../open-input';
import { type Binning, checkBinning, edgesOf, finestExponent, SCALAR_FIELDS, type ScalarField } from './binning';
import { warnOfFalseEnergy } from './energy-check';
import type { Counter, HistogramOptions } from './histogram';
import { Histogram } from './result';

const BASELINE_FIELDS: readonly string[] = ['wf_baseline', 'wf_noise', 'wf_amplitude'];

export class ScanCounter implements Counter {
  private readonly field: ScalarField;
  private readonly binning: Binning;
  private readonly damage: DamageLog;
  private plan: ScanPlan;
  /** It is made at the first input, since the pulse parameters may have to be estimated from that. */
  private handle: NativeHistogram | undefined;
  private bytesOfEarlierInputs: number = 0;

  constructor(
    private readonly options: HistogramOptions,
    private readonly warn: Warn,
  ) {
    const { field, range, bins, channels, events, baselineSamples, threads, pulse, where, chunkBytes } = options;
    this.field = checkChoice('field', field, SCALAR_FIELDS);
    this.binning = checkBinning(finestExponent(field), bins, range);
    const scanOptions = { channels, events, baselineSamples, threads, pulse, where, chunkBytes, onWarning: warn };
    this.plan = checkScanOptions({ ...checkSourceOptions(options), ...scanOptions, fields: [field] });
    this.damage = new DamageLog(this.plan);
  }

  get scannedBytes(): number {
    return this.bytesOfEarlierInputs + (this.handle?.offset() ?? 0);
  }

  async count(runs: readonly RunInput[][], signal: AbortSignal): Promise<void> {
    const inputs = runs.flat();
    let checksEnergy = this.field === 'fpga_energy' || this.plan.where?.fpga_energy !== undefined;
    for (const [file, input] of inputs.entries()) {
      const source = await this.open(input, signal);
      try {
        if (file === 0) this.plan = await settlePulse({ ...this.plan, signal }, source, inputs.slice(1));
        checksEnergy &&= !(await warnOfFalseEnergy(input, source, this.plan, this.warn));
        await this.add(source, file, signal);
      } finally {
        source.close();
      }
    }
  }

  snapshot(): Histogram {
    const { field, binning, plan } = this;
    const { channels, exponent, firstBin, bins } = (this.handle ?? this.newHandle()).snapshot();
    const width = 2 ** exponent;
    const usesBaseline = [field, ...Object.keys(plan.where ?? {})].some((name) => BASELINE_FIELDS.includes(name));
    return Histogram.of({
      field,
      origin: 'scan',
      baseline_samples: (usesBaseline && plan.baselineSamples) || null,
      pulse: plan.pulse ?? null,
      where: plan.where ?? null,
      lost_bytes: lostBytesOf(this.damage.entries),
      binning: binning.kind === 'auto' ? { ...binning, bins, low: firstBin * width, width } : binning,
      channels,
    });
  }

  private newHandle(): NativeHistogram {
    const { field, binning, plan } = this;
    return new native.Histogram({
      ...plan,
      edges: binning.kind === 'fixed' ? edgesOf(binning) : undefined,
      mostBins: binning.kind === 'auto' ? binning.most_bins : 0,
      finestExponent: finestExponent(field),
    });
  }

  private async open(input: RunInput, signal: AbortSignal): Promise<OpenSource> {
    const { plan } = this;
    const { follow = plan.timeout !== undefined } = this.options;
    const settings = { ...plan, timeout: timeoutFor(input, { timeout: plan.timeout, follow }) };
    const source = input instanceof OpenSource ? input : await OpenSource.openAsync(input, settings, signal);
    // With recover, this may be FCIO whose start is damaged.
    if (formatOf(source.identity) !== 'rogue' || plan.recover) return source;
    source.close();
    const cause = 'this is not FCIO or ORCA data; to count a field of Rogue payloads, describe them with --layout';
    throw new DaqError('ERR_DAQ_FORMAT', source.identity.name, 0, cause);
  }

  private async add(source: OpenSource, file: number, signal: AbortSignal): Promise<void> {
    const { plan } = this;
    const { name } = source.identity;
    this.bytesOfEarlierInputs = this.scannedBytes;
    const handle = (this.handle ??= this.newHandle());
    try {
      handle.open(source.handle, source.timeout, file);
      let stop;
      do {
        stop = await abortable(handle, signal, () => handle.fillAsync());
        for (const error of stop.damage) this.damage.report(error);
      } while (!stop.isOver);
      if (stop.heldBytes > 0) this.damage.report(unfinishedRecord(name, handle.offset(), stop.heldBytes));
      const lacksStream = !stop.hasSeenConfig && plan.endEvent !== 0;
      if (plan.streamid !== undefined && lacksStream) throw missingStream(name, plan.streamid);
    } finally {
      handle.close();
    }
  }
}
