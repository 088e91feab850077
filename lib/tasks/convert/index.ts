export { convert, type Converted } from './convert';
export type { ConvertFormat } from './formats';
export type { ConvertOptions } from './options';
