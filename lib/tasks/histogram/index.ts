export type { ScanProgress } from '../../common/progress';
export type { AutoBinning, Binning, FixedBinning, ScalarField } from './binning';
export { histogram, type HistogramOptions, type HistogramProgress } from './histogram';
export type { DrawOptions } from './plot';
export { Histogram } from './result';
export type { Spectrum } from './spectrum';
export { drawHistogramSvg } from './svg';
export { drawHistogram } from './terminal';
