/** The axis of a trace's samples, for the page and for `daqio plot`. `periodNs` is 0 if the firmware is unknown. */
export function timeAxis(samples: number, periodNs: number): { xLabel: string; step: number } {
  if (periodNs === 0) return { xLabel: 'Sample', step: 1 };
  return samples * periodNs > 2000
    ? { xLabel: 'Time (µs)', step: periodNs / 1000 }
    : { xLabel: 'Time (ns)', step: periodNs };
}
