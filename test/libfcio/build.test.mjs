// Building programs with libfcio. The library's own tests are in native/test/capi.
import assert from 'node:assert/strict';
import { cpSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { daqio, root, scratch } from '../support/files.mjs';
import { compile, shell } from '../support/libfcio.mjs';

const has = (command) => shell(`command -v ${command} || true`) !== '';
const [, example] = /```c\n([^]*?)```/.exec(readFileSync(join(root, 'docs/from-c.md'), 'utf8'));
const source = scratch('example.c', example);

function assertRuns(program) {
  const output = shell('env -i "$1" "$2"', program, scratch('run.fcio'));
  assert.equal(output, 'event 0: 100\nevent 1: 101\nevent 2: 102\n');
  // An error passes through the C++ inside, which needs its runtime to be whole.
  assert.match(shell('! "$1" /no/such/file 2>&1', program), /FCIOConnect: error: \/no\/such\/file: No such file/);
}

test('config without an option is wrong usage', () => {
  const { status, stderr } = daqio(['config']);
  assert.equal(status, 2);
  assert.match(stderr, /--cflags/);
});

describe("the manual's C program", { skip: !has('cmake') && 'libfcio is built with CMake' }, () => {
  const prefix = () => shell('daqio config --prefix').trimEnd();

  for (const compiler of ['cc -std=c99', 'c++ -x c++']) {
    for (const options of ['--cflags --libs', '--cflags --libs --static']) {
      test(`builds with ${compiler} and ${options}`, () => {
        assertRuns(compile(source, { compiler, flags: `daqio config ${options}` }));
      });
    }
  }

  test('builds with pkg-config', { skip: !has('pkg-config') }, () => {
    assertRuns(
      compile(source, { flags: 'PKG_CONFIG_PATH="$(daqio config --pkgconfigdir)" pkg-config --cflags --libs fcio' }),
    );
  });

  test('builds with CMake, from a library that was moved', () => {
    const [moved, project] = [scratch('moved here'), scratch('project')];
    assert.equal(shell('daqio config --cmakedir'), `${prefix()}/lib/cmake/fcio\n`);
    cpSync(prefix(), moved, { recursive: true });
    mkdirSync(project);
    const targets = ['fcio', 'static'];
    const lines = targets.map(
      (name) => `add_executable(${name} "${source}")\ntarget_link_libraries(${name} fcio::${name})`,
    );
    const start = 'cmake_minimum_required(VERSION 3.10)\nproject(user C)\nfind_package(fcio REQUIRED)';
    writeFileSync(join(project, 'CMakeLists.txt'), [start, ...lines].join('\n'));
    shell('cmake -S "$1" -B "$1" -DCMAKE_PREFIX_PATH="$2" && cmake --build "$1"', project, moved);
    for (const name of targets) assertRuns(join(project, name));
  });

  test('sees the functions of the headers, and no other symbol', { skip: process.platform !== 'linux' }, () => {
    const headers = shell('cat "$1"/include/*.h', prefix());
    const declared = [...headers.matchAll(/^(?!static)\w[\w *]* (\w+)\(.*\);$/gm)].map(([, name]) => name).sort();
    assert.equal(declared.length, 77);
    for (const list of ['nm -D --defined-only "$1/lib/libfcio.so"', 'nm -g --defined-only "$1/lib/libfcio.a"']) {
      assert.deepEqual(
        shell(list, prefix())
          .match(/(?<=^\w+ \w )\S+$/gm)
          .sort(),
        declared,
      );
    }
  });
});
