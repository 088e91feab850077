// What the build scripts share.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('..', import.meta.url));

/** Whether this is the repository, rather than an installed package. */
export const isCheckout = existsSync(join(root, 'lib'));

/** The files below `folders` whose names end in `ending`, relative to the project's root. */
export function filesBelow(folders, ending) {
  const walk = (folder) =>
    readdirSync(join(root, folder), { withFileTypes: true }).flatMap((entry) =>
      entry.isDirectory() ? walk(join(folder, entry.name)) : [join(folder, entry.name)],
    );
  return folders
    .filter((folder) => existsSync(join(root, folder)))
    .flatMap(walk)
    .filter((path) => path.endsWith(ending))
    .sort();
}

/** Runs a command in the project's root and returns its output, which is shown only if it fails. */
export function run(command, args, options = {}) {
  const result = spawnSync(command, args, { cwd: root, encoding: 'utf8', maxBuffer: 2 ** 28, ...options });
  if (result.status === 0) return result.stdout;
  console.error(result.error?.message ?? `${result.stdout ?? ''}${result.stderr ?? ''}`);
  console.error(`failed: ${command} ${args.join(' ')}`);
  process.exit(1);
}
