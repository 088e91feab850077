export { CombinerV1, CombinerV2, InverterV1, SplitterV1, SplitterV2 } from './batching';
export { Fifo } from './fifo';
export { Frame, type FrameMetadata } from './frame';
export { Logging, type LogRecord, type LogSink } from './logging';
export { Master, Stage } from './master';
export { type ReplayOptions, StreamReader } from './reader';
export { Filter, RateDrop } from './selectors';
export { Slave } from './slave';
export { StreamWriter, type StreamWriterOptions } from './writer';
