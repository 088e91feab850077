import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { basename, dirname, join } from 'node:path';
import { test } from 'node:test';
import { root } from '../support/files.mjs';
import { simulated } from '../support/runs.mjs';

function start(args, env) {
  const options = { encoding: 'utf8', env: { ...process.env, ...env } };
  return spawnSync(process.execPath, [join(root, 'examples', 'quick-look.mjs'), ...args], options);
}

test('npm start prints a summary, a spectrum and the speed of a simulated run', () => {
  const { status, stdout } = start([]);
  assert.equal(status, 0);
  assert.match(stdout, /events +50,000[^]*fpga_energy[^]*█[^]*Scanned 5\d,\d{3} waveforms.* GB\/s/);
});

test('it takes a file, relative to where npm was called', () => {
  const path = simulated();
  assert.match(
    start([basename(path)], { INIT_CWD: dirname(path) }).stdout,
    /fpga_energy, sum of 3 channels[^]*█[^]*Scanned 150 waveforms/,
  );
  const { status, stderr } = start(['no-such-file']);
  assert.deepEqual([status, stderr.trim().split('\n').length], [1, 1]);
});
