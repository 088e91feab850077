// The pulse fields, written out from docs/formats/pulse.md with no shortcut, and runs that are hard for them.
import assert from 'node:assert/strict';
import { fcio_open, FCIOWriter } from 'daqio/fcio';
import { scratch } from './files.mjs';
import { simulated } from './runs.mjs';

const total = (y) => y.reduce((a, b) => a + b, 0);
const mean = (y) => total(y) / y.length;
const std = (y, m = mean(y)) => Math.sqrt(total(y.map((value) => (value - m) ** 2)) / (y.length - 1));
const slope = (y, m = y.length) => (12 * total(y.map((value, j) => (j - (m - 1) / 2) * value))) / (m * (m * m - 1));

function back(y, level, from) {
  for (let i = from; i >= 1; i--) {
    if ((y[i - 1] < level && level <= y[i]) || (y[i - 1] > level && level >= y[i])) return i;
  }
  return NaN;
}

function forward(y, level, from) {
  for (let i = from; i <= y.length - 2; i++) {
    if ((y[i] <= level && level < y[i + 1]) || (y[i] >= level && level > y[i + 1])) return i;
  }
  return NaN;
}

function largestCurrent(p, start) {
  if (!(start + 301 <= p.length)) return NaN;
  let values = Float64Array.from({ length: 4784 }, (_, j) => p[start + ((j + 8) >> 4) + 1] - p[start + ((j + 8) >> 4)]);
  for (const direction of [-1, 1, -1]) {
    values = values.map((_, j, input) => {
      let sum = 0;
      for (let i = 0; i < 48; i++) sum += input[Math.min(Math.max(j + direction * i, 0), 4783)];
      return sum / 48;
    });
  }
  return Math.max(...values);
}

/** All pulse fields of the samples `x`, with the two curves. The lengths are in samples of 16 ns. */
export function plainPulse(x, fpgaBaseline, parameters) {
  const { baseline, baselineSamples, tau, rise, flat, pickoff, tailStart, chargeStart, chargeEnd } = parameters;
  const first = x.slice(0, baselineSamples);
  const [bl_mean, bl_std] = [mean(first) - fpgaBaseline, std(first)];
  const v = x.map((sample) => sample - fpgaBaseline - (baseline === 'mean' ? bl_mean : 0));
  const k = tau === null ? 0 : 1 - Math.exp(-1 / tau);
  let sum = 0;
  const p = v.map((value) => value + k * ((sum += value) - value));
  const average = (length, end) => {
    let inside = 0;
    for (let i = Math.max(end - length + 1, 0); i <= end; i++) inside += p[i];
    return inside / length;
  };
  const T = p.map((_, i) => average(rise, i) - average(rise, i - rise - flat));
  const G = p.map((_, i) => average(8, i) - average(125, i - 12));
  const trapEmax = Math.max(...T);
  const start = back(G, bl_std, G.indexOf(Math.max(...G)));
  const at99 = forward(p, 0.99 * trapEmax, start);
  const at90 = back(p, 0.9 * trapEmax, at99);
  const at50 = back(p, 0.5 * trapEmax, at90);
  const A_max = largestCurrent(p, start);
  const values = {
    ...{
      bl_mean,
      bl_std,
      bl_slope: slope(first),
      pz_slope: slope(p.slice(tailStart)),
      pz_std: std(p.slice(tailStart)),
    },
    ...{ trapEmax, trapEftp: T[start + pickoff] ?? NaN, A_max, AoE: A_max / trapEmax },
    ...{
      tp_0: 16 * start,
      tp_10: 16 * back(p, 0.1 * trapEmax, at50),
      tp_50: 16 * at50,
      tp_90: 16 * at90,
      tp_99: 16 * at99,
    },
    charge: total(v.slice(chargeStart, chargeEnd)),
  };
  return { values, pole_zero: p, trapezoid: T };
}

/** Asserts the tolerances that the definition gives for doubles. `row` also has `waveform` and `fpga_baseline`. */
export function assertPulse(row, expected, label) {
  const scale = Math.max(100, ...row.waveform.map((sample) => Math.abs(sample - row.fpga_baseline)));
  const tolerances = { bl_slope: 1e-13, pz_slope: 1e-13, charge: 1e-8 };
  for (const [field, value] of Object.entries(expected)) {
    const allowed = field === 'AoE' ? 1e-6 * Math.abs(value) : (tolerances[field] ?? 1e-10) * scale;
    const isEqual = Object.is(row[field], value) || Math.abs(row[field] - value) <= allowed;
    assert.ok(isEqual, `${label}: ${field} is ${row[field]}, not ${value}`);
  }
}

/**
 * A simulated germanium run. Of every eight traces, one each gets a second pulse, lies on an earlier pulse's tail,
 * saturates, is flat at the baseline, and is flat at the top of the range.
 */
export function hardRun(options) {
  const path = scratch('hard.fcio');
  const io = fcio_open(simulated({ samples: 1836, channels: 2, ...options }));
  const writer = new FCIOWriter(path, { buffered: true });
  writer.putConfig(io.config);
  let count = 0;
  for (const event of io.events) {
    const trace = Array.from(event.trace, (x, row) => {
      const baseline = event.fpga_baseline[row];
      const shift = 20 + ((37 * count) % (x.length >> 1));
      const changes = [
        (i) => x[i] + (i < shift ? 0 : 0.7 * (x[i - shift] - baseline)),
        (i) => x[i] + 4 * shift * Math.exp(-i / 5000),
        (i) => baseline + 30 * (x[i] - baseline),
        () => baseline,
        () => 65520,
      ];
      // The counter slips once a round, so that each channel gets every change.
      const change = changes[(count + (count++ >> 3)) % 8] ?? ((i) => x[i]);
      return x.map((_, i) => Math.min(Math.round(change(i)), 65520));
    });
    const { timeoffset, timestamp, deadregion, theader } = event;
    writer.putEvent({ timeoffset, timestamp, deadregion, theader, trace });
  }
  writer.close();
  return path;
}
