// The zstd command and pyzstd read our .zst files, and we read theirs. Needs .ci/python-production and zstd.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { fcio_open, FCIOWriter } from 'daqio/fcio';
import { daqio, scratch } from '../support/files.mjs';
import { productionPython } from '../support/production.mjs';
import { simulated } from '../support/runs.mjs';

const plainPath = simulated({ events: 2000, channels: 2, samples: 1000 });
const plain = readFileSync(plainPath);
const run = (command, args, input) => execFileSync(command, args, { input, maxBuffer: 2 ** 28 });
const pyzstd = (code, ...args) => run(productionPython, ['-c', `import pyzstd, sys\n${code}`, ...args]);

function copied(input, name) {
  const path = scratch(name);
  const { status, stderr } = daqio(['copy', input, path]);
  assert.equal(status, 0, stderr);
  return path;
}

function flushedOften() {
  const path = scratch('flushed.fcio.zst');
  const [io, writer] = [fcio_open(plainPath), new FCIOWriter(path)];
  do {
    writer.putRecord(io);
    if (io.event_index % 300 === 0) writer.flush();
  } while (io.get_record());
  writer.close();
  return path;
}

test('zstd and pyzstd read what we write, and pyzstd seeks in it', () => {
  for (const path of [copied(plainPath, 'run.fcio.zst'), flushedOften()]) {
    assert.ok(run('zstd', ['-dc', path]).equals(plain));
    assert.match(run('zstd', ['-l', path]).toString(), /XXH64/);
    const pieces = pyzstd(
      `with pyzstd.SeekableZstdFile(sys.argv[1]) as file:
        for start, size in (5_000_000, 1_500_000), (17, 100), (0, -1):
          file.seek(start)
          sys.stdout.buffer.write(file.read(size))`,
      path,
    );
    assert.ok(pieces.equals(Buffer.concat([plain.subarray(5_000_000, 6_500_000), plain.subarray(17, 117), plain])));
  }
});

test('we read what pyzstd, pzstd and zstd write, and seek in files of many frames', () => {
  const seekable = scratch('pyzstd.zst');
  pyzstd(
    `with pyzstd.SeekableZstdFile(sys.argv[2], 'w', max_frame_content_size=300_000) as file:
      file.write(open(sys.argv[1], 'rb').read())`,
    plainPath,
    seekable,
  );
  const parallel = scratch('pzstd.zst', run('pzstd', ['-q', '-1', '-p', '2', '-c', plainPath]));
  const single = [run('zstd', ['-c', plainPath]), run('zstd', ['-c', '--no-check', '--long=24'], plain)];
  for (const path of [seekable, parallel, ...single.map((bytes) => scratch('zstd.zst', bytes))]) {
    assert.ok(readFileSync(copied(path, 'run.fcio')).equals(plain));
  }
  for (const path of [seekable, parallel]) {
    const [io, expected] = [fcio_open(path), fcio_open(plainPath)];
    for (const index of [1900, 3, 1000]) {
      io.seek(index);
      expected.seek(index);
      assert.deepEqual(io.event.toJSON(), expected.event.toJSON());
    }
  }
});
