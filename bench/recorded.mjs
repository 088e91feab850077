// What the benchmarks against LEGEND's tools share: the recorded files in ../shared, and the tools' Python.
import { execFileSync } from 'node:child_process';
import { appendFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fcio_open } from 'daqio';
import { root } from '../scripts/project.mjs';
import { productionPython } from '../test/support/production.mjs';
import { cachedFile, folder } from './measure.mjs';

/** A benchmark that needs a recorded file ends here if there is none. */
export function shared(name) {
  const path = join(root, '../shared', name);
  if (existsSync(path)) return path;
  console.log(`skipped: it needs ../shared/${name}`);
  process.exit();
}

/** Runs a task of bench/legend.py. */
export function peer(...args) {
  if (!existsSync(productionPython)) execFileSync(join(root, '.ci/python-production'), { stdio: 'inherit' });
  // The tests leave code in Numba's usual cache that was compiled without optimisation.
  const env = { ...process.env, NUMBA_CACHE_DIR: join(folder, 'numba') };
  const output = execFileSync(productionPython, [join(root, 'bench/legend.py'), ...args], { stdio: 'pipe', env });
  return JSON.parse(String(output).trim().split('\n').at(-1));
}

/** A file of about `bytes` that has the start of `source` once, and its events over and over. */
export async function repeated(source, bytes) {
  const whole = readFileSync(source);
  const io = fcio_open(whole);
  // An ORCA packet has three words before its records, and an event's packet may start with the FSPEvent.
  const packetStart = () => io.offset - (io.orca_header ? 12 : 0);
  while (io.get_record() && !io.event && !io.fsp?.event);
  const start = packetStart();
  let end;
  while (io.get_record()) if (io.tag === 3 || io.tag === 6) end = io.offset + io.bytes.length;
  const unit = whole.subarray(start, start + (io.orca_header ? 4 * Math.ceil((end - start) / 4) : end - start));
  const copies = Math.ceil(bytes / unit.length);
  const path = await cachedFile(`${copies}-of-${basename(source)}`, (to) => {
    writeFileSync(to, whole.subarray(0, start));
    for (let i = 0; i < copies; i++) appendFileSync(to, unit);
  });
  return { path, copies };
}
