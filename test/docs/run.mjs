// Checks and runs examples.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import ts from 'typescript';
import { productionPython } from '../support/production.mjs';
import { folderFor, project, tools } from './workspace.mjs';

const TIME_LIMIT_MS = 120_000;
const OPTIONS = {
  strict: true,
  noImplicitOverride: true,
  skipLibCheck: true,
  // Node 20 and 22 lack `using`, which this target spells out.
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.Node16,
  lib: ['lib.es2023.d.ts', 'lib.esnext.disposable.d.ts'],
  types: ['node'],
};

/** The compiler's complaints about each of `codes`. One program holds them all, since its start takes seconds. */
export function typeErrors(codes) {
  const paths = codes.map((_, i) => join(project, `example-${i}.mts`));
  paths.forEach((path, i) => writeFileSync(path, codes[i]));
  const program = ts.createProgram(paths, { ...OPTIONS, typeRoots: [join(project, 'node_modules/@types')] });
  const host = { getCanonicalFileName: (path) => path, getCurrentDirectory: () => project, getNewLine: () => '\n' };
  return paths.map((path) => {
    const file = program.getSourceFile(path);
    const errors = [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)];
    return ts.formatDiagnostics(errors, host);
  });
}

function commandFor({ kind, code, setUp }, folder) {
  if (kind === 'python') return ['bash', '-ec', `${setUp}\n"$1" -c "$2"`, 'bash', productionPython, code];
  if (kind === 'sh') {
    // A bare `wait` would hide the failure of a line that ends in &.
    const script = code.replace(/ &( +#.*)?$/gm, ' &\nstarted="$started $!"');
    return ['bash', '-eo', 'pipefail', '-c', `${script}\nfor job in $started; do wait $job; done`];
  }
  const path = join(folder, kind === 'js' && code.includes('require(') ? 'example.cjs' : 'example.mjs');
  const transpile = () => ts.transpileModule(code, { compilerOptions: OPTIONS, fileName: 'example.mts' }).outputText;
  writeFileSync(path, kind === 'ts' ? transpile() : code);
  return [process.execPath, path];
}

/** Runs an example in a folder of its own, and throws if it fails or does not end. */
export async function runExample(example) {
  const cwd = folderFor(example.code);
  for (const [name, code] of Object.entries(example.files ?? {})) writeFileSync(join(cwd, name), code);
  const [command, ...args] = commandFor(example, cwd);
  const env = { ...process.env, PATH: tools + delimiter + process.env.PATH, NODE_TEST_CONTEXT: undefined };
  const child = spawn(command, args, { cwd, env, detached: true, stdio: ['ignore', 'ignore', 'pipe'] });
  const timer = setTimeout(() => process.kill(-child.pid, 'SIGKILL'), TIME_LIMIT_MS);
  const [stderr, [status, signal]] = await Promise.all([child.stderr.toArray(), once(child, 'close')]);
  clearTimeout(timer);
  if (status !== 0) throw new Error(`ended with ${signal ?? status}:\n${example.code}\n${Buffer.concat(stderr)}`);
}
