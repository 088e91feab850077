// Rogue's stream interface: masters send frames to slaves, and a stage is both.
//
// The built-in stages are native (native/rogue/stream), and a frame that only meets built-in stages never enters
// JavaScript. A user's subclass is called "scripted". Frames for a scripted slave are packed into a parcel, a buffer
// of many frames and notices, which a native thread hands to JavaScript in one step.
//
// - master.ts, slave.ts and frame.ts are the public classes. Each master or slave has a Vertex (vertex.ts), which
//   holds its links and its native node.
// - plan.ts decides, after every change of the links, which masters can send natively.
// - pump.ts fetches the parcels of one native thread, and delivery.ts passes their frames to slaves. turns.ts keeps
//   frames in order while a slave's promise is pending.
// - flow.ts tracks each source that has frames under way. That keeps its graph alive, and tells where a failure goes.
// - exit.ts writes out or reports the frames that are still queued when the process exits.
// - The other files are the stages, the readers, the writer and the TCP bridge.
export type { FrameLike } from './adapters';
export { CombinerV1, CombinerV2, InverterV1, SplitterV1, SplitterV2 } from './batching';
export { type FCIOReplayOptions, FCIOStreamReader } from './fcio-reader';
export { Fifo } from './fifo';
export { Frame, type FrameMetadata } from './frame';
export { Logging, type LogRecord, type LogSink } from './logging';
export { Master, Stage } from './master';
export { NativeStage } from './native-stage';
export { type ReplayOptions, StreamReader } from './reader';
export { Filter, RateDrop } from './selectors';
export { type MasterDevice, Slave, type SlaveDevice } from './slave';
export { TcpClient, type TcpOptions, TcpServer } from './tcp';
export { StreamWriter, type StreamWriterOptions } from './writer';
export { StreamWriterChannel } from './writer-channel';
