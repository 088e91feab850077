// The public names of daqio/fcio. reader/ steps through an input, records/ has a class for each kind of record, writer/
// encodes records, scan/ gives columns, and simulate/ makes up runs. The addon parses the bytes: block.ts and table.ts
// read its results. The tasks see those only through entries.ts.
export type { DamageOptions } from '../common/damage';
export type { Peer } from '../io/peer';
export { DaqError, type DaqErrorCode } from '../errors';
export type { Compression } from '../native/io';
export { Limits, type TagName, Tags } from './constants';
export { Matrix } from './matrix';
export { FCIO, fcio_open, fcioOpenAsync } from './reader/fcio';
export type { FCIORecords } from './reader/iteration';
export type { FCIOOptions, Source, SourceOptions } from './reader/options';
export type { OrcaHeader, OrcaValue } from './reader/orca-header';
export type { FSP } from './reader/stream-state';
export { CardStatus } from './records/card-status';
export { Config } from './records/config';
export { Event } from './records/event';
export { FSPConfig } from './records/fsp-config';
export { FSPEvent } from './records/fsp-event';
export { FSPStatus } from './records/fsp-status';
export type * from './records/fsp-types';
export { type ChannelPulses, RecEvent } from './records/rec-event';
export { Status } from './records/status';
export type { CollectedBatch } from './scan/collect';
export {
  PULSE_FIELDS,
  type PulseColumns,
  type PulseField,
  SCAN_FIELDS,
  type ScanColumns,
  type ScanField,
} from './scan/fields';
export type { Batch } from './scan/file-scan';
export type { ScanOptions } from './scan/options';
export { type PulseCurves, pulseCurves, type PulseTrace } from './scan/pulse/curves';
export { estimatePulse, type EstimatePulseOptions } from './scan/pulse/estimate';
export type { PulseLength, PulseOptions, PulseParameters } from './scan/pulse/parameters';
export { type Scan, scan } from './scan/scan';
export type { Where } from './scan/where';
export type { AsyncFCIOWriter } from './writer/async-writer';
export type { WriterOptions } from './writer/options';
export type { RecordWriter } from './writer/record-writer';
export type * from './writer/values';
export { FCIOWriter } from './writer/writer';
export { simulate, type SimulatedRun, type SimulateOptions } from './simulate/simulate';
