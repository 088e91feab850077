// The public names of daqio/rogue. file/ reads records in a loop, frames/ turns payloads into columns, config/ reads
// and writes the YAML of config records, stream/ has masters and slaves, and tree/ has the devices around them.
export { DaqError, type DaqErrorCode } from '../errors';
export { Matrix } from '../fcio/matrix';
export type { ConfigDict, ConfigValue } from './config/values';
export { FileReader } from './file/file-reader';
export { BatchHeader, RogueHeader, type BatchedRecord, type RogueRecord } from './file/headers';
export type { RogueSource } from './file/input';
export type { BatchLayout, FileReaderOptions, ReaderLog } from './file/options';
export type { Records } from './file/records';
export { segments } from './file/segments';
export { asArray, type ArrayOf, type ArraysByType, type NumberArray, type NumberType } from './frames/as-array';
export type { HeaderColumns, HeaderField } from './frames/columns';
export type { FrameLayout, LayoutType } from './frames/layout';
export type { FrameScanOptions, HeaderName } from './frames/options';
export { FrameScan, scanFrames, type FrameBatch, type FrameColumns, type LayoutColumn } from './frames/scan-frames';
export * from './stream';
export * from './tree';
