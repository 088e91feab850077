import { Matrix } from '../matrix';
import { HEADER_VALUES } from '../records/event';
import type { EventValues } from '../writer/values';
import type { Detector } from './detectors';
import { PREAMPLIFIERS } from './germanium-pulse';
import type { Random } from './random';

// Each trace adds up two stretches of this much noise, which is far cheaper than drawing its own. With only one stretch,
// traces would repeat each other, and compress much better than real ones do.
const NOISE_SAMPLES = 2 ** 17;
// For the same reason, a channel's pulses come in only this many shapes.
const SHAPES = 64;
// How much of the slow noise is left one sample later.
const SLOW_NOISE_MEMORY = 0.9;

function noiseOf({ white, slow }: Detector['noise'], random: Random, shapeRandom: Random): Float32Array {
  const kick = slow * Math.sqrt(1 - SLOW_NOISE_MEMORY ** 2);
  let level = 0;
  return Float32Array.from({ length: NOISE_SAMPLES }, () => {
    level = SLOW_NOISE_MEMORY * level + shapeRandom.normal(0, kick);
    return Math.SQRT1_2 * (level + random.normal(0, white));
  });
}

/** Makes the traces of one event after another, in the same memory. */
export class TraceMaker {
  private readonly noise: Float32Array;
  private readonly shapes: Float32Array[] = [];
  private readonly baselines: number[];
  private readonly words: Uint16Array;
  private readonly trigger: number;
  private readonly precision: number;
  private readonly fullScale: number;

  constructor(
    private readonly detector: Detector,
    private readonly channels: number,
    private readonly samples: number,
    private readonly random: Random,
    private readonly shapeRandom: Random,
  ) {
    const { adcbits, blprecision } = detector.firmware(samples);
    this.precision = blprecision;
    this.fullScale = 2 ** adcbits - 1;
    this.trigger = Math.floor(0.4 * samples);
    this.noise = noiseOf(detector.noise, random, shapeRandom);
    this.baselines = Array.from({ length: channels }, () => detector.baseline * (0.9 + 0.2 * random.uniform()));
    this.words = new Uint16Array(channels * (HEADER_VALUES + samples));
  }

  /** Each trace that has a pulse, and its height. */
  hits(): Map<number, number> {
    const { detector, channels, random } = this;
    const hits = new Map<number, number>();
    for (const count = detector.multiplicity(channels, random); hits.size < count;) {
      hits.set(random.below(channels), detector.amplitude(random));
    }
    return hits;
  }

  rows(traces: readonly number[], hits: ReadonlyMap<number, number>): Pick<EventValues, 'trace' | 'theader'> {
    const stride = HEADER_VALUES + this.samples;
    traces.forEach((trace, i) => this.fill(i * stride, trace, hits.get(trace) ?? 0));
    return {
      theader: new Matrix(this.words, 0, traces.length, HEADER_VALUES, stride),
      trace: new Matrix(this.words, HEADER_VALUES, traces.length, this.samples, stride),
    };
  }

  private shapeFor(trace: number, hasPulse: boolean): Float32Array {
    const index = (trace % PREAMPLIFIERS) * SHAPES + (hasPulse ? this.shapeRandom.below(SHAPES) : 0);
    return (this.shapes[index] ??= this.detector.pulse(this.samples, this.trigger, trace, this.shapeRandom));
  }

  private fill(start: number, trace: number, amplitude: number): void {
    const { noise, words, fullScale } = this;
    const baseline = this.baselines[trace];
    const pulse = this.shapeFor(trace, amplitude > 0);
    const row = words.subarray(start + HEADER_VALUES, start + HEADER_VALUES + this.samples);
    const from = this.random.below(NOISE_SAMPLES - row.length);
    const alsoFrom = this.shapeRandom.below(NOISE_SAMPLES - row.length);
    for (let i = 0; i < row.length; i++) {
      const value = (baseline + 0.5 + noise[from + i] + noise[alsoFrom + i] + amplitude * pulse[i]) | 0;
      row[i] = value < fullScale ? value : fullScale;
    }
    words[start] = Math.round(baseline * this.precision);
    words[start + 1] = Math.min(Math.round(this.detector.storedEnergy(row, amplitude, this.trigger)), 0xffff);
  }
}
