// The part of pyrogue's tree that replay and recording need. A Root holds Devices, and a Device holds variables,
// commands and more devices. The reader, writer and receiver devices wrap the classes of ../stream.
export { LocalCommand, type CommandOptions } from './command';
export { Device } from './device';
export type { VariableListener } from './listeners';
export { TreeNode, type NodeOptions } from './node';
export { StreamReaderDevice } from './reader-device';
export { DataReceiver, type DataReceiverOptions } from './receiver';
export { Root } from './root';
export { LocalVariable, type VariableOptions } from './variable';
export { StreamWriterDevice, type WriterDeviceOptions } from './writer-device';
