import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { Histogram, mapFiles } from 'daqio';
import { root, scratch } from '../support/files.mjs';
import { simulated } from '../support/runs.mjs';
import { folderWith } from './support.mjs';

const library = pathToFileURL(join(root, 'dist', 'index.js'));
const moduleOf = (code) => scratch('work.mjs', `import daqio from '${library}';\nexport default ${code}`);
const paths = [9, 1, 5, 3, 7].map((events) => simulated({ events }));
const count = moduleOf('(path, factor = 1) => factor * [...daqio.fcio_open(path).events].length');

test('the results come in the order of the files, on any number of threads', async () => {
  for (const threads of [1, 3, 99]) {
    const progress = [];
    const results = await mapFiles(paths, count, { threads, args: [10], onProgress: (one) => progress.push(one) });
    assert.deepEqual(
      results,
      [90, 10, 50, 30, 70].map((result, i) => ({ path: paths[i], result })),
    );
    assert.equal(progress.at(-1).scanned_bytes, progress[0].total_bytes);
  }
});

test('a folder stands for its runs, and a Histogram stays one', async () => {
  const at = folderWith({ 'a.fcio': readFileSync(paths[0]), 'b.fcio': readFileSync(paths[2]), 'notes.txt': 'text' });
  const results = await mapFiles(
    dirname(at('a.fcio')),
    pathToFileURL(moduleOf("(path) => daqio.histogram(path, { field: 'wf_max' })")),
  );
  assert.equal(Histogram.merge(results.map(({ result }) => result)).channels[0].entries, 14);
});

test('every way to fail rejects, and names the file', async () => {
  const bad = scratch('bad.fcio', 'not a run at all');
  await assert.rejects(mapFiles([...paths, bad], count), { code: 'ERR_DAQ_FORMAT', path: bad });
  await assert.rejects(mapFiles([scratch('missing')], count), { code: 'ENOENT' });
  await assert.rejects(
    mapFiles(paths, () => 1),
    /a function cannot be sent/,
  );
  for (const [code, message] of [
    ['() => undefinedName', /simulated.fcio: undefinedName is not defined/],
    ['() => process.exit()', /simulated.fcio: the function's thread ended/],
    ['() => new Promise(() => {})', /simulated.fcio: the function's thread ended/],
    ['() => () => 1', /simulated.fcio: .*could not be cloned/],
    ['7', /must have a function as its default export/],
  ]) {
    await assert.rejects(mapFiles(paths, moduleOf(code)), message);
  }
});

test('an abort ends a function that is busy', async () => {
  await assert.rejects(mapFiles(paths, moduleOf('() => { for (;;); }'), { signal: AbortSignal.timeout(200) }), {
    name: 'TimeoutError',
  });
});
