import type { ResourceLimits } from 'node:worker_threads';

/** The limits of every worker thread. Node's default reserves more address space than a cluster's `ulimit -v` may allow. */
export const WORKER_LIMITS: ResourceLimits = { codeRangeSizeMb: 32 };
