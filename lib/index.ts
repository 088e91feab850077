export * from './tasks/convert';
export * from './fcio';
export * from './tasks/histogram';
export * from './rogue';
