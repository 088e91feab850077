// The package's root: everything of daqio/fcio and daqio/rogue, and the tasks that the commands are made of.
// CONTRIBUTING.md describes the layers and follows a record through them.
export * from './fcio';
export * from './rogue';
export * from './tasks';
