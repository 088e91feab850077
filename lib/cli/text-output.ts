// How `hist` and `plot` write their result.
import { writeFile } from 'node:fs/promises';
import { UsageError } from '../common/arguments';
import { listRuns } from '../io/inputs';
import { openOutput } from '../io/output';
import { checkPeer, isStandard, pathOf, splitCompressionEnding } from '../io/peer';
import { reportWarning } from './exit';
import type { Flags } from './flags';
import { print } from './output';

/** In characters. It is the terminal's if the text goes there. */
export function textWidth({ output = '-' }: Flags): number {
  return Math.max((output === '-' && process.stdout.columns) || 80, 20);
}

/** Opens `--output`, or else standard output, before `make` runs, so that a refusal comes before the long work. */
export async function writeText(
  { output: name = '-', force, sync, segments }: Flags,
  sources: readonly string[],
  make: () => Promise<Iterable<string>>,
): Promise<void> {
  const peer = checkPeer('--output', name);
  if (!isStandard(peer) && pathOf(peer) === undefined) throw new UsageError('--output takes a file, or -');
  if (splitCompressionEnding(peer)[1]) reportWarning(`${peer} will not be compressed, despite its ending`);
  const inputs = listRuns(sources, { segments, onWarning: () => undefined }).flat();
  const output = openOutput(peer, { overwrite: force, sync, inputs, isText: true });
  try {
    const [pieces, path] = [await make(), pathOf(output.peer)];
    if (path === undefined) for (const piece of pieces) await print(piece);
    else await writeFile(path, pieces).catch((error) => Promise.reject(output.explain(Object.assign(error, { path }))));
    output.commit();
  } finally {
    output.discard();
  }
}
