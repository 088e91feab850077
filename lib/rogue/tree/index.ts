export { LocalCommand, type CommandOptions } from './command';
export { Device } from './device';
export type { VariableListener } from './listeners';
export { TreeNode, type NodeOptions } from './node';
export { StreamReaderDevice } from './reader-device';
export { DataReceiver } from './receiver';
export { Root } from './root';
export { LocalVariable, type VariableOptions } from './variable';
export { StreamWriterDevice, type WriterDeviceOptions } from './writer-device';
