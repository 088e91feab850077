// A task is what a command does, as a function: it takes options, returns data and never prints. Each has a folder.
// The files here are what several tasks share. open-input.ts opens an input and tells its format. pass.ts reads inputs
// from start to end for summarise, check and copy. reports.ts spreads many inputs over threads.
export type { CardError } from './card-errors';
export { check } from './check/check';
export type { CheckOptions, CheckResult, CheckWarning, WarningKind } from './check/types';
export * from './convert';
export { type Copied, copy } from './copy/copy';
export type { CopyOptions } from './copy/options';
export * from './histogram';
export { type FileResult, mapFiles, type MapFilesOptions } from './map-files/map-files';
export type { DamageReport, TaskOptions } from './pass';
export { summarise } from './summarise/summarise';
export type * from './summarise/types';
