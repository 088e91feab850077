// Builds the fuzzers with clang and runs them, one after the other. See docs/fuzzing.md.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { makeSeeds } from '../native/fuzz/seeds.mjs';
import { root, run } from './project.mjs';

const { values, positionals } = parseArgs({ options: { seconds: { type: 'string' } }, allowPositionals: true });
const seeds = makeSeeds();
const unknown = positionals.find((name) => !Object.hasOwn(seeds, name));
if (unknown) throw new Error(`there is no fuzzer ${unknown}, only ${Object.keys(seeds).join(', ')}`);

const clang = (name, fallback) => (process.env[name]?.includes('clang') ? process.env[name] : fallback);
const options = ['DAQIO_SANITIZE=address,undefined', 'DAQIO_TESTS=ON', 'DAQIO_FUZZ=ON'];
run(process.execPath, ['scripts/cmake.mjs', 'fuzz', ...options, 'fuzzers', ...(values.seconds ? [] : ['capi_check'])], {
  env: { ...process.env, CC: clang('CC', 'clang'), CXX: clang('CXX', 'clang++') },
});

const folder = join(root, 'build', 'fuzz');
for (const name of positionals.length > 0 ? positionals : Object.keys(seeds)) {
  // A long run adds to what earlier ones have found. The short one always starts from the seeds.
  mkdirSync(join(folder, name), { recursive: true });
  const corpus = values.seconds ? join(folder, name) : mkdtempSync(join(folder, 'short-'));
  seeds[name].forEach((bytes, i) => writeFileSync(join(corpus, `seed-${i}`), bytes));
  const findings = [join(root, 'native', 'fuzz', 'findings', name)].filter(existsSync);
  const length = values.seconds ? [`-max_total_time=${values.seconds}`] : ['-runs=1000', '-seed=1'];
  const limits = ['-max_len=8192', '-timeout=60', '-malloc_limit_mb=500', `-artifact_prefix=${join(folder, name)}-`];
  const program = join(root, 'build', 'cmake', 'fuzz', `fuzz_${name}`);
  const { status, stderr } = spawnSync(program, [...length, ...limits, corpus, ...findings], {
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
  });
  if (!values.seconds) rmSync(corpus, { recursive: true });
  console.log(
    `${name}: ${status === 0 ? /^Done .*/m.exec(stderr)[0] : `FAILED\n${stderr.replace(/^#\d+\t.*\n(?=#\d)/gm, '')}`}`,
  );
  if (status !== 0) process.exitCode = 1;
}
