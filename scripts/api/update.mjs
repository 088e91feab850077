// Adds the new promises to the API snapshots in test/api, and writes the reference in docs/api afresh.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../project.mjs';
import { writeReference } from './reference.mjs';
import { parts, recorded, snapshotPath } from './snapshot.mjs';

// No line is ever removed, so a broken promise still fails its test afterwards.
for (const [part, describe] of Object.entries(parts)) {
  const lines = [...new Set([...recorded(part), ...describe()])].sort();
  writeFileSync(snapshotPath(part), `${lines.join('\n')}\n`);
}
await writeReference(join(root, 'docs', 'api'));
