// The examples of Rogue's documents on FileReader and the tree, in strict TypeScript.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { before, test } from 'node:test';
import ts from 'typescript';
import { root, scratch } from '../support/files.mjs';
import { batch, configRecord, record } from '../support/rogue.mjs';

const opened = ['Reading mydata.dat', 'Read 2 data records from mydata.dat'];
const outputs = {
  records: [
    ...['record 1/1', 'size 2, channel 0, flags abc, error 0', 'byte 0: ff', 'byte 1: 1', 'time 1.5'],
    ...['record 2/2', 'size 1, channel 2, flags 0, error 3', 'byte 0: 7', 'time 2.5'],
  ],
  'final-config': ['channel 0 starts with 255', 'channel 2 starts with 7', '{"root":{"Time":2.5}}'],
  batched: [
    ...['record 1 of 40 bytes on channel 3, time 1.5', 'size 2, tdest 4, users 5 and 6: 6162'],
    ...['record 1 of 40 bytes on channel 3, time 1.5', 'size 1, tdest 0, users 0 and 0: 63'],
  ],
  logging: [...opened.map((line) => `pyrogue.FileReader: ${line}`), ...opened],
  'tree-replay': ['3 bytes on channel 0', '4 bytes on channel 9', 'root.StreamReader.isOpen: false'],
};

const folder = scratch('twins');
const time = configRecord('root:\n  Time: 1.5\n');
const files = {
  'mydata.dat': [
    time,
    record([255, 1], { flags: 0xabc }),
    configRecord('root.Time: 2.5'),
    record([7], { channel: 2, error: 3 }),
  ],
  'batched.dat': [
    time,
    record(batch('v1', [{ data: 'ab', tdest: 4, fUser: 5, lUser: 6 }, { data: 'c' }]), { channel: 3 }),
  ],
  'myFile.dat.1': [record('one')],
  'myFile.dat.2': [record('more', { channel: 9 })],
};

before(() => {
  mkdirSync(join(folder, 'node_modules'), { recursive: true });
  symlinkSync(root, join(folder, 'node_modules', 'daqio'));
  for (const [name, records] of Object.entries(files)) writeFileSync(join(folder, name), Buffer.concat(records));
  const sources = join(root, 'test', 'rogue', 'twins');
  const program = ts.createProgram(
    Object.keys(outputs).map((name) => join(sources, `${name}.mts`)),
    {
      strict: true,
      skipLibCheck: true,
      target: ts.ScriptTarget.ES2022,
      module: ts.ModuleKind.Node16,
      lib: ['lib.es2023.d.ts', 'lib.esnext.disposable.d.ts'],
      types: ['node'],
      rootDir: sources,
      outDir: folder,
    },
  );
  const problems = ts
    .getPreEmitDiagnostics(program)
    .map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, '\n'));
  assert.deepEqual(problems, []);
  program.emit();
});

for (const [name, lines] of Object.entries(outputs)) {
  test(name, () => {
    const output = execFileSync(process.execPath, [`${name}.mjs`], { cwd: folder, encoding: 'utf8' });
    assert.deepEqual(output.trimEnd().split('\n'), lines);
  });
}
