export { convert, type Converted } from './convert';
export type { ConvertFormat, ConvertOptions } from './options';
