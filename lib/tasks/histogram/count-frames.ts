// Counts a field of Rogue payloads, with a spectrum for each Rogue channel.
import { UsageError } from '../../common/arguments';
import { DamageLog, lostBytesOf } from '../../common/damage';
import type { Warn } from '../../common/warnings';
import type { DaqError } from '../../errors';
import { Matrix } from '../../fcio/matrix';
import type { RunInput } from '../../io/inputs';
import type { FrameColumn } from '../../rogue/frames/columns';
import { describeMisfits, FramePass } from '../../rogue/frames/frame-pass';
import type { LayoutField, PayloadLayout } from '../../rogue/frames/layout';
import { checkFrameOptions, type FramePlan } from '../../rogue/frames/options';
import { openInput } from '../open-input';
import { checkConfigChannel } from '../pass';
import type { Counter, LayoutHistogramOptions } from './histogram';
import { plainRecipe } from './recipe';
import { Histogram } from './result';

function fieldOf({ columns }: PayloadLayout, name: string | undefined): LayoutField {
  const names = columns.map((column) => column.name);
  if (name === undefined ? names.length !== 1 : !names.includes(name)) {
    throw new UsageError(`--field must name one of the layout's fields: ${names.join(', ')}`);
  }
  return columns[names.indexOf(name ?? names[0])];
}

export class FrameCounter implements Counter {
  private readonly plan: FramePlan;
  private readonly damage: DamageLog;
  private readonly filled: Histogram;
  private pass: FramePass | undefined;
  private bytesOfEarlierInputs: number = 0;

  constructor(
    private readonly options: LayoutHistogramOptions,
    private readonly warn: Warn,
  ) {
    const { layout, channels, events, threads, skipMisfits, strict, recover, onDamage, range, bins } = options;
    const configChannel = checkConfigChannel(options.configChannel);
    const configChan = configChannel === 'none' ? null : configChannel;
    const selection = { layout, channels, events, skipMisfits, configChan };
    const plan = checkFrameOptions({ ...selection, threads, strict, recover, onDamage, reuse: true });
    const field = fieldOf(plan.layout, options.field);
    this.plan = {
      ...plan,
      columns: [
        ['values', field],
        ['channel', 'channel'],
      ],
    };
    this.damage = new DamageLog(plan);
    this.filled = new Histogram({ field: field.name, range, bins, integers: !field.type.startsWith('float') });
  }

  get scannedBytes(): number {
    return this.bytesOfEarlierInputs + (this.pass?.offset ?? 0);
  }

  async count(runs: readonly RunInput[][], signal: AbortSignal): Promise<void> {
    const { timeout, follow = timeout !== undefined, recover } = this.options;
    const report = (error: DaqError): void => this.damage.report(error);
    const pass = (this.pass = new FramePass({ ...this.plan, signal }, { report, warn: this.warn }));
    for (const run of runs) {
      for (const [i, input] of run.entries()) {
        const { source, format } = await openInput(input, { timeout, follow, recover }, signal);
        try {
          if (format !== 'rogue')
            throw new UsageError(`--layout is for Rogue files, and ${source.identity.name} is not one`);
          this.bytesOfEarlierInputs = this.scannedBytes;
          pass.open(source, i === 0);
          for (let batches; (batches = await pass.nextAsync());) {
            for (const { columns } of batches) this.add(columns.values, columns.channel as Uint8Array);
          }
        } finally {
          pass.close();
          source.close();
        }
      }
    }
    if (pass.misfits > 0) this.warn(describeMisfits(pass.misfits));
  }

  snapshot(): Histogram {
    const { field, binning, channels } = this.filled;
    const lost_bytes = lostBytesOf(this.damage.entries);
    const copies = channels.map((channel) => ({ ...channel, counts: channel.counts.slice() }));
    return Histogram.of({ ...plainRecipe(field, 'layout'), lost_bytes, binning, channels: copies });
  }

  private add(values: FrameColumn, channels: Uint8Array): void {
    // An array with no values in any row comes as lists.
    if ('ends' in values) return;
    if (!(values instanceof Matrix)) return void this.filled.fill(values, channels);
    const [{ data }, width] = [values, values.shape[1]];
    for (let first = 0, end = 0; first < channels.length; first = end) {
      while (channels[end] === channels[first]) end++;
      this.filled.fill(data.subarray(first * width, end * width), channels[first]);
    }
  }
}
