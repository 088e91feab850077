export * from './export';
export * from './fcio';
export * from './histogram';
export * from './rogue';
