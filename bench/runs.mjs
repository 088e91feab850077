// Simulated runs of about 1 GB for the benchmarks of convert and hist, and the command line with its memory measured.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { simulate } from 'daqio';
import { root } from '../scripts/project.mjs';
import { cachedFile } from './measure.mjs';

const BYTES = Number(process.env.DAQIO_BENCH_MB ?? 1000) * 1e6;

export async function runOf(channels, samples) {
  const events = Math.ceil(BYTES / (2 * channels * (samples + 2) + 130));
  const write = (path) => simulate(path, { channels, samples, events, overwrite: true });
  const path = await cachedFile(`run-${channels}x${samples}-${events}.fcio`, write);
  return { path, channels, samples, events, label: `${channels} x ${samples}` };
}

const PEAK = 'data:text/javascript,process.on("exit",()=>console.log(process.resourceUsage().maxRSS))';

/** Runs a command that prints nothing, and returns its peak memory in MB. */
export function daqioPeak(...args) {
  const command = ['--import', PEAK, join(root, 'bin', 'daqio.js'), ...args];
  const { status, stdout, stderr } = spawnSync(process.execPath, command, { encoding: 'utf8' });
  if (status !== 0) throw new Error(stderr);
  return (Number(stdout) * 1024) / 1e6;
}
