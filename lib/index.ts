export * from './fcio';
export * from './rogue';
