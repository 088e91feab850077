// Histograms, with a spectrum for each channel. result.ts has the `Histogram` class, which can be filled in three ways:
// natively from FCIO data (count-scan.ts), from Rogue payloads (count-frames.ts), or with the user's values (fill.ts).
// histogram.ts is the task that runs the first two. binning.ts says where the bins lie, and recipe.ts what was counted;
// only histograms that agree in both can be merged (merge.ts). json.ts, csv.ts and pictures.ts write a histogram out.
export type { ScanProgress } from '../../common/progress';
export type { AutoBinning, Binning, FixedBinning, ScalarField } from './binning';
export type { ChannelColumns } from './fill';
export { histogram, type HistogramOptions, type HistogramProgress, type LayoutHistogramOptions } from './histogram';
export { drawHistogram, drawHistogramSvg, type DrawOptions } from './pictures';
export type { HistogramOrigin } from './recipe';
export { type EmptyHistogramOptions, Histogram } from './result';
export type { Spectrum } from './spectrum';
