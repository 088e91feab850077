import { DamageLog } from '../../../common/damage';
import { Matrix } from '../../../fcio/matrix';
import type { Config } from '../../../fcio/records/config';
import { COLUMN_TYPES, SCAN_FIELDS, type ScanField } from '../../../fcio/scan/fields';
import { FileScan } from '../../../fcio/scan/file-scan';
import type { ScanPlan } from '../../../fcio/scan/options';
import { settlePulse } from '../../../fcio/scan/pulse/settle';
import { FORMATS } from '../formats';
import type { Job, JobInput } from '../job';
import { chooseFields } from '../options';
import type { RowBatch, RowColumn, RowSource, TableMetadata } from './rows';

const DEFAULT_FIELDS: readonly ScanField[] = [
  'streamid',
  'eventnumber',
  'type',
  'unix_time_utc_nsec',
  'fpga_time_nsec',
  'trace_idx',
  'card_address',
  'card_channel',
  'fpga_baseline',
  'fpga_energy',
  'dead_time_nsec',
  'life_time_nsec',
];

/** A row for each trace, from `scan`. */
export class FcioRows implements RowSource {
  readonly fields: ScanField[];
  private plan: ScanPlan;
  private readonly keepsMetadata: boolean;
  private readonly latestConfigs: Map<number, Config> = new Map();
  /** The first Config that has traces. It gives the waveforms' length if there are no rows. */
  private firstConfig: Config | undefined;

  constructor(
    private readonly job: Job,
    private readonly metadata: TableMetadata,
  ) {
    const { plan } = job;
    this.keepsMetadata = !FORMATS[plan.format].isText;
    const defaults = this.keepsMetadata ? [...DEFAULT_FIELDS, 'waveform'] : DEFAULT_FIELDS;
    this.fields = chooseFields(plan.fields, defaults, SCAN_FIELDS, 'FCIO') as ScanField[];
    this.plan = { ...plan, fields: this.fields, reuse: true, onWarning: job.warn };
  }

  async *rowsOf({ source, index }: JobInput): AsyncGenerator<RowBatch> {
    const { job } = this;
    if (index === 0) {
      this.plan = await settlePulse(this.plan, source, job.sources.slice(1));
      this.describeSelection();
    }
    // The Config comes before the events, and must be read even if none of those is wanted.
    const isEmptyRange = this.plan.endEvent === 0 && !this.firstConfig;
    const plan = { ...this.plan, ...(isEmptyRange && { firstEvent: 1, endEvent: 1 }), file: index };
    const scan = new FileScan(source, { ...plan, listsConfigs: job.rows === 0 }, new DamageLog(job.damageOptions));
    try {
      for (let batches; !scan.timedOut && (batches = await scan.nextAsync());) {
        this.firstConfig ??= scan.latestConfigs.find((config) => config.adcs + config.triggers > 0);
        let bytes: number | undefined;
        for (const { length, columns, config, path, scanned_bytes } of batches) {
          if (this.keepsMetadata && this.latestConfigs.get(config.streamid) !== config) {
            this.latestConfigs.set(config.streamid, config);
            this.metadata.addConfig(job.rows, path, JSON.stringify(config));
          }
          bytes = scanned_bytes;
          yield { length, columns: { ...columns }, path };
        }
        if (bytes !== undefined) job.advance(bytes);
        else job.plan.signal?.throwIfAborted();
      }
      if (scan.timedOut) job.warnOfSilence(source);
    } finally {
      scan.close();
    }
  }

  finish(): RowBatch | undefined {
    if (this.job.rows > 0) return undefined;
    if (this.firstConfig) this.metadata.entries.set('daqio.config', JSON.stringify(this.firstConfig));
    const columns = Object.fromEntries(this.fields.map((field) => [field, this.emptyColumn(field)]));
    return { length: 0, columns, path: '' };
  }

  private emptyColumn(field: ScanField): RowColumn {
    const values = new COLUMN_TYPES[field](0);
    if (field !== 'waveform') return values;
    const samples = this.firstConfig?.eventsamples;
    return samples === undefined ? { values, ends: new Int32Array() } : new Matrix(values, 0, 0, samples, samples);
  }

  private describeSelection(): void {
    const { pulse, where } = this.plan;
    if (pulse) this.metadata.entries.set('daqio.pulse', JSON.stringify(pulse));
    if (where) this.metadata.entries.set('daqio.where', JSON.stringify(where));
  }
}
