export * from './fcio';
export * from './rogue';
export * from './tasks';
