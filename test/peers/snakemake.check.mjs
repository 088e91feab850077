// Runs examples/snakemake locally: with a job that fails, and again once its input is mended.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { simulate } from 'daqio';
import { readLh5 } from '../export/support.mjs';
import { BOTH_CODECS } from '../support/codecs.mjs';
import { cliPath, daqio, root, scratch } from '../support/files.mjs';
import { productionPython } from '../support/production.mjs';

const folder = scratch('production');
const at = (...parts) => join(folder, ...parts);
const names = ["a's run.fcio", 'b.fcio.zst', 'cut.fcio', 'late.fcio'];

const spec = scratch('the spec.json', JSON.stringify(BOTH_CODECS));
const settings = scratch('config.json', JSON.stringify({ daqio: `node "${cliPath}"`, threads: 1, out_spec: spec }));

function snakemake() {
  const workflow = ['--snakefile', join(root, 'examples/snakemake/Snakefile'), '--cores', '2', '--keep-going'];
  const args = ['-m', 'snakemake', ...workflow, '--configfile', settings];
  return spawnSync(productionPython, args, { cwd: folder, encoding: 'utf8' });
}

test('the workflow makes a raw tier from a spec, resumes after a failed job, and equals one process', async () => {
  mkdirSync(at('runs'), { recursive: true });
  const write = (name, seed) =>
    simulate(at('runs', name), { events: 300, samples: 200, sparse: true, seed, overwrite: true });
  names.forEach(write);
  truncateSync(at('runs', 'cut.fcio'), 50_001);
  writeFileSync(at('runs', 'late.fcio'), 'the transfer failed\n');

  const failed = snakemake();
  assert.equal(failed.status, 1, failed.stderr);
  assert.match(failed.stderr, /late.fcio: .*ERR_DAQ_FORMAT/);
  assert.ok(!existsSync(at('results/spectra.json')) && !existsSync(at('results/raw/late.fcio.lh5')));
  const done = names.slice(0, 3).flatMap((name) => [at(`results/raw/${name}.lh5`), at(`results/spectra/${name}.json`)]);
  const times = () => done.map((path) => statSync(path).mtimeMs);
  const before = times();

  write('late.fcio', 3);
  const resumed = snakemake();
  assert.equal(resumed.status, 0, resumed.stderr);
  assert.deepEqual(times(), before);

  const runs = names.map((name) => at('runs', name));
  const whole = daqio(['hist', ...runs, '--field', 'wf_amplitude', '--json']);
  assert.equal(readFileSync(at('results/spectra.json'), 'utf8'), whole.stdout);
  daqio(['convert', runs[3], at('one.lh5'), '--out-spec', spec]);
  assert.equal((await readLh5(at('one.lh5')))['raw/waveform/values/decoded_size'], 200n);
  assert.deepEqual(await readLh5(at('results/raw/late.fcio.lh5')), await readLh5(at('one.lh5')));
});
