// What the tarball holds, and what its binaries ask of a system.
import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { test } from 'node:test';
import { inWork, isFull, shell } from './support.mjs';

const GLIBC = /^(libc|libm|libdl|libpthread|librt|ld-linux-[\w-]+)\.so\.\d$/;
// What Node itself exports: Node-API and zlib.
const FROM_NODE = /^(napi_|node_api_|inflate|deflate|compress|adler32|crc32)/;
const inspect = (tool, path) => shell(`${tool} "$1"`, { args: [path] });
const namesIn = (table) => table.match(/(?<=^\w+ \w )\S+$/gm).sort();

test('the tarball holds no build, and no file of the tests', async () => {
  const paths = (await shell('tar tzf daqio.tgz')).split('\n');
  assert.deepEqual(
    paths.filter((path) => /\/(build|test|fuzz|node_modules)\//.test(path)),
    [],
  );
  const targets = [...(isFull ? ['darwin-arm64'] : []), 'linux-arm64', 'linux-x64'];
  assert.deepEqual(readdirSync(inWork('package/prebuilds')), targets);
});

for (const [target, machine] of Object.entries({ 'linux-x64': /X86-64/, 'linux-arm64': /AArch64/ })) {
  const addon = inWork('package/prebuilds', target, 'daqio.glibc.node');
  const libfcio = inWork('package/prebuilds', target, 'libfcio/lib/libfcio');

  test(`${target} needs glibc 2.28 and nothing else`, async () => {
    for (const path of [addon, `${libfcio}.so`]) {
      assert.match(await inspect('readelf -h', path), machine);
      const headers = await inspect('objdump -p', path);
      for (const library of headers.match(/(?<=NEEDED +)\S+/g)) assert.match(library, GLIBC);
      assert.doesNotMatch(headers, /RPATH|RUNPATH/);

      const imports = (await inspect('objdump -T', path)).split('\n').filter((line) => line.includes('*UND*'));
      assert.ok(
        imports.some((line) => line.endsWith(' memcpy')),
        "glibc's memcpy is faster than zig's",
      );
      for (const line of imports) {
        const minor = /GLIBC_2\.(\d+)/.exec(line)?.[1];
        const isWeak = /^\w+ +w /.test(line);
        assert.ok(minor ? minor <= 28 : isWeak || (path === addon && FROM_NODE.test(line.split(' ').at(-1))), line);
      }
    }
  });

  test(`${target} exports its interface and nothing else`, async () => {
    const entries = ['napi_register_module_v1', 'node_api_module_get_api_version_v1'];
    assert.deepEqual(namesIn(await inspect('nm -D --defined-only', addon)), entries);
    const exported = namesIn(await inspect('nm -D --defined-only', `${libfcio}.so`));
    assert.deepEqual(namesIn(await inspect('nm -g --defined-only', `${libfcio}.a`)), exported);
    const promised = readFileSync(inWork('repository/test/api/c.txt'), 'utf8').match(/(?<=^\w[\w *]* )\w+(?=\([^*])/gm);
    assert.deepEqual(exported, promised.sort());
  });
}

test('darwin-arm64 is a Mach-O file that needs only the system library', { skip: !isFull }, () => {
  const file = readFileSync(inWork('package/prebuilds/darwin-arm64/daqio.node'));
  assert.equal(file.toString('hex', 0, 8), 'cffaedfe0c000001');
  const commands = file.toString('latin1', 32, 32 + file.readUInt32LE(20));
  assert.deepEqual(commands.match(/[\w/.+@]+\.dylib/g), ['/usr/lib/libSystem.B.dylib']);
  assert.ok(file.includes('_napi_register_module_v1'));
});
