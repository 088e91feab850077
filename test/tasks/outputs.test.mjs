// Every command opens its output in the same way.
import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { test } from 'node:test';
import { setTimeout } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { check, convert, copy } from 'daqio';
import { simulate } from 'daqio/fcio';
import * as make from '../support/fcio.mjs';
import { cliPath, daqio, scratch } from '../support/files.mjs';
import { simulated } from '../support/runs.mjs';
import { copied, folderWith, splitRun } from './support.mjs';

const input = simulated({ events: 2000, samples: 200 });
const run = fs.readFileSync(input);
const damaged = scratch('damaged.fcio', Buffer.from(run).fill(0xee, 2e6, 2e6 + 5000));

/** The arguments with which each command writes `from` to `to`. */
const WRITERS = {
  copy: (from, to) => ['copy', from, '-o', to],
  convert: (from, to) => ['convert', from, '-o', to, '--format', 'csv'],
  hist: (from, to) => ['hist', from, '-o', to, '--format', 'json'],
  plot: (from, to) => ['plot', from, '-o', to],
  simulate: (_, to) => ['simulate', '-o', to],
};
const READERS = Object.entries(WRITERS).filter(([name]) => name !== 'simulate');

const underLimit = (limit, args) =>
  spawnSync('bash', ['-c', `ulimit ${limit}; exec "$@"`, 'bash', process.execPath, cliPath, ...args], {
    encoding: 'utf8',
  });

test('no task destroys an input, however the two are named', async () => {
  const [path, other] = [folderWith({ 'a b.fcio': run }), folderWith()];
  const file = path('a b.fcio');
  fs.symlinkSync(file, other('soft'));
  fs.symlinkSync(path(), other('folder'));
  fs.linkSync(file, other('hard'));
  const urls = [`file://${file}`, `lockedfile://${file}`, pathToFileURL(file), pathToFileURL(file).href];
  const names = [file, ...urls, other('soft'), other('hard'), other('folder/a b.fcio')];
  for (const [from, to] of [
    ...names.map((name) => [name, file]),
    ...names.map((name) => [file, name]),
    [path(), file],
  ]) {
    await assert.rejects(copy(from, to, { overwrite: true }), /is also an input/);
    await assert.rejects(copy(from, to, { overwrite: true, follow: true, timeout: 0 }), /is also an input/);
    await assert.rejects(convert(from, to, { overwrite: true, format: 'csv' }), /is also an input/);
  }
  assert.ok(fs.readFileSync(file).equals(run));
  const split = folderWith(splitRun([1, 2]));
  await assert.rejects(
    copy(split('run.dat.1'), split('run.dat.2'), { overwrite: true, segments: true }),
    /also an input/,
  );
});

for (const [name, argsOf] of READERS) {
  test(`${name} destroys no input, not even one on standard input`, () => {
    const path = scratch('run.svg', run);
    const descriptor = fs.openSync(path);
    const outcomes = [
      daqio([...argsOf(`file://${path}`, path), '-f']),
      daqio([...argsOf('-', path), '-f'], { stdio: [descriptor, 'pipe', 'pipe'] }),
    ];
    fs.closeSync(descriptor);
    for (const { status, stderr } of outcomes)
      assert.deepEqual([status, /is also an input/.test(stderr)], [2, true], stderr);
    assert.ok(fs.readFileSync(path).equals(run));
  });
}

test('copy does not append to its own input through standard output', () => {
  const path = scratch('run.fcio', run);
  const descriptor = fs.openSync(path, 'a');
  assert.equal(daqio(['copy', path, '-'], { stdio: ['ignore', descriptor, 'ignore'] }).status, 2);
  fs.closeSync(descriptor);
  assert.equal(fs.statSync(path).size, run.length);
});

for (const [name, argsOf] of Object.entries(WRITERS)) {
  test(`${name} keeps an old output if it fails, and replaces it through a link with its mode`, () => {
    const path = folderWith({ 'old.svg': 'precious' });
    fs.chmodSync(path('old.svg'), 0o640);
    fs.symlinkSync('old.svg', path('link.svg'));
    const args = argsOf(input, path('link.svg'));
    assert.match(daqio(args).stderr, /link\.svg: it exists; add --force/);
    const full = underLimit('-f 1', [...args, '--force']);
    assert.match(full.stderr, /link\.svg: .*file too large.*EFBIG/i);
    assert.deepEqual([full.status, fs.readFileSync(path('old.svg'), 'utf8')], [1, 'precious']);
    assert.equal(daqio([...args, '-f', '--sync']).status, 0);
    const { size, mode } = fs.statSync(path('old.svg'));
    assert.deepEqual(
      [size > 1024, mode & 0o777, fs.readlinkSync(path('link.svg')), fs.readdirSync(path())],
      [true, 0o640, 'old.svg', ['link.svg', 'old.svg']],
    );
  });
}

test('the commands work in 4 GiB of address space', { skip: process.platform !== 'linux' }, () => {
  const path = folderWith({ 'a.fcio': run, 'b.fcio': run });
  for (const args of [
    ['info', path()],
    ['hist', path(), '--field', 'wf_max'],
    ...['lh5', 'arrow', 'parquet'].map((ending) => ['convert', input, path(`out.${ending}`)]),
  ]) {
    const { status, stderr } = underLimit(`-v ${4 << 20}`, args);
    assert.equal(status, 0, `${args.join(' ')}: ${stderr}`);
  }
});

test('a copy from file to file has no name until it is whole, and none at all if it fails', async () => {
  for (const name of ['out.fcio', 'out.fcio.zst']) {
    const path = folderWith();
    const seen = new Set();
    await copy(input, path(name), { onProgress: () => seen.add(fs.existsSync(path(name))) });
    assert.deepEqual([...seen], [false]);
    const whole = fs.readFileSync(path(name));
    await assert.rejects(copy(damaged, path(name), { overwrite: true }), { code: 'ERR_DAQ_CORRUPT' });
    await assert.rejects(copy(damaged, path('new')), { code: 'ERR_DAQ_CORRUPT' });
    await assert.rejects(copy(make.orca({ 1: run }), path(name), { overwrite: true, streamid: 9 }), RangeError);
    assert.deepEqual([fs.readdirSync(path()), fs.readFileSync(path(name)).equals(whole)], [[name], true]);
  }
});

test('a copy that is stopped keeps the whole records that came, and says that it is a part', async () => {
  const [out, stopper, warnings] = [scratch('out.fcio'), new AbortController(), []];
  const onProgress = ({ scanned_bytes }) => scanned_bytes > 0 && stopper.abort('enough');
  const options = { signal: stopper.signal, onProgress, onWarning: (text) => warnings.push(text) };
  await assert.rejects(copy([input, run, run], out, options), /enough/);
  const kept = fs.readFileSync(out);
  assert.ok(kept.length > 0 && kept.equals(run.subarray(0, kept.length)) && (await check(out)).ok);
  assert.match(warnings.join(), /out\.fcio is not whole/);
});

test('simulate leaves nothing after Ctrl-C, and the function replaces a file only when it is done', async () => {
  const path = folderWith();
  const child = spawn(process.execPath, [cliPath, 'simulate', path('run.fcio'), '--events', '100000000']);
  while (fs.readdirSync(path()).length === 0) await setTimeout(10);
  child.kill('SIGINT');
  assert.deepEqual([(await once(child, 'exit'))[0], fs.readdirSync(path())], [130, []]);
  fs.writeFileSync(path('run.fcio'), 'precious');
  assert.throws(() => simulate(path('run.fcio'), { overwrite: false }), { code: 'EEXIST' });
  assert.throws(() => simulate(path('run.fcio'), { timeout: 'soon' }), TypeError);
  assert.deepEqual([fs.readdirSync(path()), fs.readFileSync(path('run.fcio'), 'utf8')], [['run.fcio'], 'precious']);
});

test('an ending that promises another format is never taken in silence', async () => {
  const orca = make.orca({ 1: run });
  for (const name of ['a.lh5', 'a.LH5', 'a.lh5.gz'])
    await assert.rejects(copied(input, {}, name), /convert writes LH5/);
  for (const [from, name, warning] of [
    [input, 'a.csv', /convert writes \.csv/],
    [input, 'a.parquet', /convert writes \.parquet/],
    [input, 'a.root', /will hold FCIO data/],
    [input, 'a.orca', /will hold FCIO data/],
    [input, 'a.fcio.xz', /will not be compressed/],
    [orca, 'a.fcio.zst', /--stream gives plain FCIO/],
    [input, 'a.fcio.gz', /^$/],
    [input, 'a.dat', /^$/],
  ]) {
    assert.match((await copied(from, { events: [0, 1] }, name)).warnings.join(), warning);
  }
});

const hasScript = spawnSync('script', ['--version']).status === 0;

test('binary data never goes to a terminal', { skip: !hasScript && 'it needs the program script' }, () => {
  const env = { ...process.env, NODE: process.execPath, CLI: cliPath, IN: input };
  for (const args of ['copy "$IN" -', 'copy "$IN" /dev/tty', 'simulate -']) {
    const { status, stdout } = spawnSync('script', ['-qec', `"$NODE" "$CLI" ${args}`, '/dev/null'], {
      env,
      encoding: 'utf8',
    });
    assert.deepEqual([status, /terminal/.test(stdout), stdout.length < 300], [2, true, true], `${args}: ${stdout}`);
  }
});

test('system errors keep their codes, and name the output as the user did', async () => {
  const path = folderWith({ file: '' });
  for (const [name, code] of [
    ['missing/out', 'ENOENT'],
    ['file/out', 'ENOTDIR'],
    ['n'.repeat(300), 'ENAMETOOLONG'],
  ]) {
    await assert.rejects(copy(input, path(name)), { code, path: path(name) });
    await assert.rejects(convert(input, path(name), { format: 'csv' }), { code, path: path(name) });
    assert.throws(() => simulate(path(name)), { code, path: path(name) });
  }
});

test('a system error that Node has no name for gets its own', async () => {
  const { explainWriteError } = await import('../../dist/io/output-errors.js');
  const { constants } = await import('node:os');
  const unknown = {
    code: 'UNKNOWN',
    errno: -constants.errno.EDQUOT,
    syscall: 'write',
    message: 'UNKNOWN: unknown error',
  };
  assert.equal(explainWriteError('a.csv', unknown).message, 'a.csv: cannot be written: disk quota exceeded (EDQUOT)');
});

test('all commands spell their flags alike', async () => {
  const { createProgram } = await import('../../dist/cli/main.js');
  const spellings = { force: '-f', output: '-o', events: '--event', channels: '--channel' };
  const options = createProgram().commands.flatMap((command) =>
    command.options.map((option) => [command.name(), option]),
  );
  for (const [name, short] of Object.entries(spellings)) {
    const users = options.filter(
      ([command, { long }]) => long === `--${name}` && (command !== 'simulate' || short.length === 2),
    );
    assert.ok(users.length >= 4, name);
    assert.deepEqual(
      users.filter(([, option]) => option.short !== short).map(([command]) => command),
      [],
      name,
    );
  }
  const samples = [
    ['--events', '3:6'],
    ['--event', '3-5'],
  ].map((flags) => daqio(['copy', input, '-', ...flags], { encoding: 'buffer' }).stdout);
  assert.deepEqual([samples[0], make.split(samples[0]).filter(({ tag }) => tag === 3).length], [samples[1], 3]);
});
