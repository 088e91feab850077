export { DaqError, type DaqErrorCode } from '../errors';
export type { ConfigDict, ConfigValue } from './config/values';
export { FileReader } from './file/file-reader';
export { BatchHeader, RogueHeader, type BatchedRecord, type RogueRecord } from './file/headers';
export type { RogueSource } from './file/input';
export type { BatchLayout, FileReaderOptions, ReaderLog } from './file/options';
export type { Records } from './file/records';
export { segments } from './file/segments';
export * from './stream';
