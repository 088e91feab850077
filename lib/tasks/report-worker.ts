// A thread that reports.ts has started.
import { parentPort, workerData } from 'node:worker_threads';
import { type ReportWork, takeRuns } from './reports';

const [work, thread] = workerData as [ReportWork, number];
void takeRuns(work, thread, (index, report) => parentPort?.postMessage([index, report]));
