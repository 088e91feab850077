import { Matrix } from '../matrix';
import { HEADER_VALUES } from '../records/event';
import type { EventValues } from '../writer/values';
import type { Detector } from './detectors';
import type { Random } from './random';

// Each trace takes a stretch of this much noise, which is far cheaper than drawing its own.
const NOISE_SAMPLES = 2 ** 17;

/** Makes the traces of one event after another, in the same memory. */
export class TraceMaker {
  private readonly noise: Float32Array;
  private readonly pulse: Float32Array;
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
  ) {
    const { adcbits, blprecision } = detector.firmware(samples);
    this.precision = blprecision;
    this.fullScale = 2 ** adcbits - 1;
    this.trigger = Math.floor(0.4 * samples);
    this.noise = Float32Array.from({ length: NOISE_SAMPLES }, () => random.normal(0, detector.noise));
    this.pulse = Float32Array.from({ length: samples }, (_, i) => detector.shape(i - this.trigger));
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
    traces.forEach((trace, i) => this.fill(i * stride, this.baselines[trace], hits.get(trace) ?? 0));
    return {
      theader: new Matrix(this.words, 0, traces.length, HEADER_VALUES, stride),
      trace: new Matrix(this.words, HEADER_VALUES, traces.length, this.samples, stride),
    };
  }

  private fill(start: number, baseline: number, amplitude: number): void {
    const { noise, pulse, words, fullScale } = this;
    const row = words.subarray(start + HEADER_VALUES, start + HEADER_VALUES + this.samples);
    const from = this.random.below(NOISE_SAMPLES - row.length);
    for (let i = 0; i < row.length; i++) {
      const value = (baseline + 0.5 + noise[from + i] + amplitude * pulse[i]) | 0;
      row[i] = value < fullScale ? value : fullScale;
    }
    words[start] = Math.round(baseline * this.precision);
    words[start + 1] = Math.min(Math.round(this.detector.storedEnergy(row, amplitude, this.trigger)), 0xffff);
  }
}
