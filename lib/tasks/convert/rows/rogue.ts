import { configJson } from '../../../rogue/frames/config-json';
import { type ColumnSource, emptyColumn, type FrameColumn, type Lists } from '../../../rogue/frames/columns';
import { describeMisfits, FramePass } from '../../../rogue/frames/frame-pass';
import { parseLayout } from '../../../rogue/frames/layout';
import { allColumns, checkFrameOptions, type FramePlan } from '../../../rogue/frames/options';
import { FORMATS } from '../formats';
import type { Job, JobInput } from '../job';
import { chooseFields } from '../options';
import type { RowBatch, RowColumn, RowSource, TableMetadata } from './rows';

const [WHOLE_PAYLOAD] = parseLayout({ payload: 'uint8[]' }).columns;

/** A row for each record or sub-frame. Without a layout, the column `payload` has its bytes. */
export class RogueRows implements RowSource {
  readonly fields: string[];
  private readonly plan: FramePlan;
  private readonly keepsMetadata: boolean;
  private pass: FramePass | undefined;
  private hasRowsOfRun: boolean = false;
  private misfits: number = 0;

  constructor(
    private readonly job: Job,
    private readonly metadata: TableMetadata,
  ) {
    const { plan } = job;
    const { layout, batched, channels, skipMisfits, configChannel, threads, recover, signal } = plan;
    const base = checkFrameOptions({
      ...{ batched, channels, skipMisfits, threads, recover, signal, reuse: true, fields: ['size'] },
      configChan: configChannel === 'none' ? null : configChannel,
      events: [plan.firstEvent ?? 0, plan.endEvent],
    });
    this.keepsMetadata = !FORMATS[plan.format].isText;
    const known = allColumns(layout ?? base.layout, Boolean(batched));
    const names = known.map(([name]) => name);
    if (!layout) known.push(['payload', WHOLE_PAYLOAD]);
    const all = known.map(([name]) => name);
    this.fields = chooseFields(plan.fields, this.keepsMetadata ? all : names, all, 'Rogue data');
    this.plan = {
      ...base,
      layout: layout ?? base.layout,
      columns: known.filter(([name]) => this.fields.includes(name)),
    };
    if (layout) metadata.entries.set('daqio.layout', String(layout));
  }

  async *rowsOf({ source, startsRun }: JobInput): AsyncGenerator<RowBatch> {
    const { job } = this;
    const pass = startsRun || !this.pass ? this.startRun() : this.pass;
    pass.open(source, startsRun);
    try {
      for (let batches; (batches = await pass.nextAsync()); job.advance(pass.offset)) {
        for (const { length, columns, path } of batches) {
          if (this.keepsMetadata && !this.hasRowsOfRun && hasEntries(pass.config)) {
            this.metadata.addConfig(job.rows, path, configJson(pass.config));
          }
          this.hasRowsOfRun = true;
          yield { length, columns: this.typed(columns), path };
        }
      }
      if (pass.timedOut) job.warnOfSilence(source);
    } finally {
      pass.close();
    }
  }

  finish(): RowBatch | undefined {
    const { job, metadata } = this;
    const { config = {}, misfits = 0 } = this.pass ?? {};
    if (this.misfits + misfits > 0) job.warn(describeMisfits(this.misfits + misfits));
    job.misfits = this.misfits + misfits;
    if (this.keepsMetadata && hasEntries(config)) metadata.entries.set('daqio.final_config', configJson(config));
    if (job.rows > 0) return undefined;
    const columns = Object.fromEntries(this.plan.columns.map(([name, field]) => [name, emptyColumn(field)]));
    return { length: 0, columns: this.typed(columns), path: '' };
  }

  // Each run has a config of its own.
  private startRun(): FramePass {
    const { job } = this;
    this.misfits += this.pass?.misfits ?? 0;
    this.hasRowsOfRun = false;
    const settings = { warn: job.warn, allowsLists: true, findsConfig: this.keepsMetadata };
    return (this.pass = new FramePass(this.plan, { ...settings, report: (error) => job.damage.report(error) }));
  }

  private typed(columns: Record<string, FrameColumn>): Record<string, RowColumn> {
    const typedOf = ([name, field]: ColumnSource): RowColumn => {
      if (field === WHOLE_PAYLOAD) return { ...(columns[name] as Lists), isBinary: true };
      return field === 'offset' ? asInt64(columns[name] as Float64Array) : columns[name];
    };
    return Object.fromEntries(this.plan.columns.map((source) => [source[0], typedOf(source)]));
  }
}

const hasEntries = (config: object): boolean => Object.keys(config).length > 0;

function asInt64(values: Float64Array): BigInt64Array {
  const halves = new Uint32Array(2 * values.length);
  for (let i = 0; i < values.length; i++) {
    halves[2 * i] = values[i];
    halves[2 * i + 1] = values[i] / 2 ** 32;
  }
  return new BigInt64Array(halves.buffer);
}
