// The step `dsp_config` of a proc_spec: it adds the processors' outputs to a layout. native/scan/codecs computes them.
import type { Slice } from '../../../native/chunks';
import { arrayNode, type LayoutNode, matrixNode, type Timing, waveformNode, within } from '../lh5/layout';
import { type Samples, samplesOf } from './columns';
import type { DspConfig, Processor, ProcessorOutput } from './dsp-config';
import { evaluate, type Expression, parseExpression, type Quantity } from './expression';
import type { SpecValue } from './spec-value';

/** Computes the outputs that are asked for, and those that they need. */
class Chain {
  private readonly computed: Map<string, LayoutNode> = new Map();
  private readonly started: Set<Processor> = new Set();

  constructor(
    private readonly config: DspConfig,
    private readonly decoded: ReadonlyMap<string, LayoutNode>,
  ) {}

  column(name: string, at: SpecValue): LayoutNode {
    const processor = this.config.processors.find(({ outputs }) => outputs.some((output) => output.name === name));
    if (processor && this.decoded.has(name)) processor.at.fail(`the table has a column ${name} already`);
    if (processor && !this.computed.has(name)) this.run(processor);
    return (
      this.computed.get(name) ??
      this.decoded.get(name) ??
      at.fail(`no column and no processor's output is called '${name}'`)
    );
  }

  private run(processor: Processor): void {
    const { at, input, outputs } = processor;
    if (this.started.has(processor)) at.fail('it needs its own output');
    this.started.add(processor);
    const samples = samplesOf(this.column(input, at));
    if (samples?.values.type !== 'u16' && samples?.values.type !== 'f32') return at.fail(`${input} is not a waveform`);
    const nodes = processor.name === 'presum' ? this.presum(processor, samples) : this.saturation(processor, samples);
    outputs.forEach(({ name }, i) => this.computed.set(name, nodes[i]));
  }

  private saturation(processor: Processor, { values }: Samples): LayoutNode[] {
    const bits = this.number(processor.parameter, processor, 0);
    if (!Number.isInteger(bits) || bits < 1 || bits > 32) processor.at.fail(`the number of bits is ${bits}`);
    // This is dspeed's rule. For 16 bits it gives 65520, at which FlashCam's ADCs saturate.
    const counts = values.part.compute('saturation', values.source, 'f32', 2, 2 ** bits - bits);
    return processor.outputs.map((output, i) =>
      arrayNode(values.part, within(counts, i, 1), 'f32', attributesOf(processor, output)),
    );
  }

  private presum(processor: Processor, samples: Samples): LayoutNode[] {
    const { at, outputs } = processor;
    const { part, width } = samples.values;
    const normalises = this.number(processor.parameter, processor, 0);
    if (normalises !== 0 && normalises !== 1) at.fail(`its second argument must be 0 or 1, but is ${normalises}`);
    const { name, shape, period, offset } = outputs[1];
    if (!shape) return at.fail(`${name} needs a shape, such as ${name}(shape=len(${processor.input})//8)`);
    const length = Math.floor(this.number(shape, processor, 0));
    if (!(length >= 1 && length <= width)) at.fail(`${name} would have ${length} samples, and its input has ${width}`);
    const timing = period && {
      dt: this.number(period, processor, 1),
      t0: offset ? this.number(offset, processor, 1) : 0,
    };
    const results = part.compute('presum', summedSamples(samples, length, timing, at), 'f32', 1 + length, normalises);
    const rate = arrayNode(part, within(results, 0, 1), 'f32', attributesOf(processor, outputs[0]));
    const sums = matrixNode(part, within(results, 1, length));
    // LEGEND's own iterator fails on a waveform that has `units`.
    if (timing) return [rate, { ...waveformNode(sums, timing), attributes: processor.attributes }];
    return [rate, { ...sums, attributes: attributesOf(processor, outputs[1]) }];
  }

  /** `timePower` is 0 for a plain number, and 1 for a time, which is given in nanoseconds. */
  private number(expression: Expression, { at, defaults }: Processor, timePower: number): number {
    const lookup = (name: string): Quantity | undefined => {
      if (name.startsWith('db.')) return evaluate(parseExpression(defaults.get(name)), defaults.get(name));
      const [, column, property] = /^(\w+)\.(len|period|offset)$/.exec(name) ?? [];
      const samples = column ? samplesOf(this.column(column, at)) : undefined;
      if (samples && property === 'len') return { value: samples.values.width, timePower: 0 };
      return samples?.timing && { value: property === 'period' ? samples.timing.dt : samples.timing.t0, timePower: 1 };
    };
    const result = evaluate(expression, at, lookup);
    if (Number.isFinite(result.value) && (result.timePower === timePower || result.value === 0)) return result.value;
    return at.fail(
      timePower === 0
        ? 'a shape or a parameter must be a plain number'
        : 'a period or an offset must be a time, such as 128*ns',
    );
  }
}

function attributesOf({ attributes }: Processor, { unit }: ProcessorOutput): LayoutNode['attributes'] {
  return { units: unit, ...attributes };
}

/**
 * The samples that go into the sums. The addon divides their number by `length` to get the rate. For 6250 samples and a
 * period of 128 of them that would give 130, so the samples that are left over are taken away first.
 */
function summedSamples({ values, timing }: Samples, length: number, output: Timing | undefined, at: SpecValue): Slice {
  if (!timing || !output) return values.source;
  const rate = output.dt / timing.dt;
  const usualRate = Math.floor(values.width / length);
  if (rate === usualRate) return values.source;
  if (Number.isInteger(rate) && Math.floor(values.width / rate) === length)
    return within(values.source, 0, rate * length);
  return at.fail(
    `the shape sums ${usualRate} samples of ${timing.dt} ns, which does not fit the period of ${output.dt} ns`,
  );
}

/** The columns that the config asks for. `decoded` are those of the table before any step. */
export function dspColumns(config: DspConfig, decoded: ReadonlyMap<string, LayoutNode>): [string, LayoutNode][] {
  const chain = new Chain(config, decoded);
  return config.outputs.map((output) => [output.text(), chain.column(output.text(), output)]);
}
