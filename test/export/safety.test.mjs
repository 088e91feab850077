// No failure leaves a file that looks finished, or harms one that was there.
import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { test } from 'node:test';
import { setTimeout } from 'node:timers/promises';
import { convert } from 'daqio';
import { simulated } from '../histogram/support.mjs';
import { cliPath, daqio, scratch } from '../support/files.mjs';
import { alone, readLh5, scanned } from './support.mjs';

const run = simulated({ events: 300, samples: 1000 }).path;
const beside = (path) => readdirSync(dirname(path));

test('an output that exists stays, unless --force, and even then if the conversion fails', () => {
  const out = alone('out.csv');
  writeFileSync(out, 'mine');
  assert.match(daqio(['convert', run, out]).stderr, /out.csv: it exists; add --force/);
  assert.equal(daqio(['convert', run, scratch('text', 'no data\n'), out, '--force']).status, 1);
  assert.equal(readFileSync(out, 'utf8'), 'mine');
  assert.equal(daqio(['convert', run, out, '--force']).status, 0);
  assert.deepEqual(beside(out), ['out.csv']);
});

test('an output that appears meanwhile stays, and an input is never the output', async () => {
  const out = alone('out.csv');
  await assert.rejects(convert(run, out, { onProgress: () => writeFileSync(out, 'mine') }), { code: 'EEXIST' });
  assert.equal(readFileSync(out, 'utf8'), 'mine');
  await assert.rejects(convert(run, run, { format: 'csv', overwrite: true }), /is also an input/);
});

test('a cut input gives its whole records and exit code 3', async () => {
  const [cut, out] = [scratch('cut.fcio', readFileSync(run).subarray(0, 100_001)), alone('out.lh5')];
  const { status, stderr } = daqio(['convert', cut, out]);
  assert.deepEqual([status, /ERR_DAQ_TRUNCATED/.test(stderr)], [3, true]);
  assert.deepEqual([...(await readLh5(out))['FCEvent/daqenergy']], scanned(cut, 'fpga_energy', { onDamage() {} }));
  for (const name of ['out.lh5', 'out.csv'])
    await assert.rejects(convert(cut, alone(name), { strict: true }), { code: 'ERR_DAQ_TRUNCATED' });
});

test('wrong usage exits with 2', () => {
  for (const args of [
    [],
    [alone('b.fcio')],
    [alone('a.csv'), '--by-channel'],
    [alone('a.csv'), '--fields', 'energy'],
  ]) {
    assert.equal(daqio(['convert', run, ...args]).status, 2);
  }
});

test('a disk that takes no more leaves nothing, wherever it stops', async () => {
  const whole = alone('whole.lh5');
  await convert(run, whole);
  const nearlyAll = (statSync(whole).size >> 10) - 4;
  for (const [name, kibibytes] of [
    ['out.lh5', 200],
    ['out.lh5', nearlyAll],
    ['out.arrow', 200],
    ['out.csv', 20],
  ]) {
    const out = alone(name);
    const limited = ['-c', `ulimit -f ${kibibytes}; exec "$@"`, 'bash', process.execPath, cliPath, 'convert', run, out];
    const { status, stderr } = spawnSync('bash', limited, { encoding: 'utf8' });
    assert.match(stderr, /^daqio: \S+out\.\w+: cannot be written: file too large.*\n$/i);
    assert.deepEqual([status, beside(out)], [1, []]);
  }
});

test('Ctrl-C and SIGTERM leave nothing, and a kill only hidden files', async () => {
  for (const [signal, name, code] of [
    ['SIGINT', 'out.lh5', 130],
    ['SIGTERM', 'out.arrow', 143],
    ['SIGKILL', 'out.csv', null],
  ]) {
    const out = alone(name);
    const child = spawn(process.execPath, [cliPath, 'convert', '-', out]);
    await new Promise((resolve) => child.stdin.on('error', () => {}).write(readFileSync(run), resolve));
    while (beside(out).length === 0) await setTimeout(10);
    child.kill(signal);
    assert.equal((await once(child, 'exit'))[0], code);
    assert.deepEqual(
      beside(out).filter((file) => code || !/^\..*\.part$/.test(file)),
      [],
    );
  }
});

test('an abort rejects with its reason, and progress reaches the total', async () => {
  for (const name of ['out.lh5', 'out.arrow']) {
    const [out, stopper, seen] = [alone(name), new AbortController(), []];
    await assert.rejects(
      convert(run, out, { signal: stopper.signal, onProgress: () => stopper.abort('enough') }),
      /enough/,
    );
    assert.deepEqual(beside(out), []);
    await convert([run, run], out, { onProgress: (progress) => seen.push(progress) });
    assert.deepEqual(seen.at(-1), { scanned_bytes: 2 * statSync(run).size, total_bytes: 2 * statSync(run).size });
  }
});
