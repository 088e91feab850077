export { convert, type Converted } from './convert';
export type { ConvertCompression, ConvertFormat } from './formats';
export type { ConvertOptions } from './options';
