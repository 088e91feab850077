// What libfcio reads and writes, against fcio-py. Needs ../shared and $PYTHON.
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { promisify } from 'node:util';
import { gunzipSync } from 'node:zlib';
import { freePort, root, scratch } from '../support/files.mjs';
import { compile, shell } from '../support/libfcio.mjs';

const shared = join(root, '..', 'shared');
const data = (...parts) => join(shared, 'data', ...parts);
const program = compile(join(root, 'test/peers/libfcio_dump.c'));
const run = (command, ...args) => promisify(execFile)(command, args, { maxBuffer: 2 ** 28 });
const parse = (text) =>
  text
    .trim()
    .split('\n')
    .map(JSON.parse)
    .filter((line) => line.tag);
const expected = (name) => parse(gunzipSync(readFileSync(data('expected', `${name}.ndjson.gz`))).toString());

/** The parts of `whole` that `shape` has. */
function like(shape, whole) {
  if (typeof shape !== 'object' || whole === undefined) return whole;
  if (Array.isArray(shape)) return whole.map((item, i) => like(shape[i], item));
  return Object.fromEntries(Object.keys(shape).map((key) => [key, like(shape[key], whole[key])]));
}

function assertRead(records, reference) {
  // fcio-py opens at the first Config.
  const fromConfig = records.slice(records.findIndex(({ tag }) => tag === 1));
  assert.equal(fromConfig.length, reference.length);
  fromConfig.forEach((record, i) => assert.deepEqual(record, like(record, reference[i])));
}

for (const name of readdirSync(data('fcio'))) {
  test(`${name} is read as fcio-py reads it, and fcio-py reads the same from our copy`, async () => {
    const reference = expected(name.replace(/\.(gz|zst)$/, ''));
    const copy = scratch('copy.fcio');
    const { stdout, stderr } = await run(program, data('fcio', name), copy);
    assertRead(parse(stdout), reference);
    const original = readFileSync(data('expected', `${name.replace(/\.(gz|zst)$/, '')}.ndjson.gz`));
    assert.equal(/ends inside a record/.test(stderr), gunzipSync(original).includes('"truncated": true'));
    const dumped = await run(process.env.PYTHON, join(shared, 'checks/reference_dump.py'), copy);
    assert.deepEqual(parse(dumped.stdout), reference);
  });
}

for (const [name, streamid, stream] of JSON.parse(readFileSync(data('orca', 'streams.json'), 'utf8'))) {
  test(`${name} gives the records of stream ${streamid} after that stream's Config`, async () => {
    const records = parse((await run(program, data('orca', name), '/dev/null')).stdout);
    let current;
    // An FSPConfig stands before the Config that names its stream.
    const own = records.filter(({ tag, config }) => (current = config?.streamid ?? current) === streamid && tag !== 8);
    const withoutRepeats = own.filter(({ tag }, i) => tag !== 1 || i === 0);
    assertRead(withoutRepeats, expected(stream));
  });
}

for (const ours of ['listen', 'connect']) {
  test(`fcio-py reads from libfcio on tcp://${ours}`, async () => {
    const port = await freePort();
    const theirs = ours === 'listen' ? 'connect' : 'listen';
    const numbers = expected('pmt-12bit.fcio').flatMap(({ event }) => event?.eventnumber ?? []);
    // It stops at the last event, since fcio-py sits out its timeout on a closed connection.
    const script = `import fcio, itertools, sys
with fcio.fcio_open(sys.argv[1], timeout=60000) as io:
    print([int(event.eventnumber) for event in itertools.islice(io.events, ${numbers.length})])`;
    const [, { stdout }] = await Promise.all([
      run(program, data('fcio', 'pmt-12bit.fcio'), `tcp://${ours}/${port}/127.0.0.1`),
      run(process.env.PYTHON, '-c', script, `tcp://${theirs}/${port}/127.0.0.1`),
    ]);
    assert.deepEqual(JSON.parse(stdout), numbers);
  });
}

for (const linkage of ['', '-static']) {
  test(`transport.c passes with upstream's build line ${linkage}`, () => {
    const folder = scratch('transport');
    mkdirSync(folder);
    const script = `prefix=$(daqio config --prefix); cd "$1"
      cc "$2" -o transport ${linkage} -I"$prefix/include" -L"$prefix/lib" -lfcio_utils -lfcio -ltmio -lbufio
      LD_LIBRARY_PATH="$prefix/lib" ./transport "$3"`;
    assert.match(shell(script, folder, join(shared, 'checks/transport.c'), data('fcio', 'th228.fcio')), /\b0 failed/);
  });
}
