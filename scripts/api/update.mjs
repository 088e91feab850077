// Writes the API snapshots in test/api and the reference in docs/api afresh.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../project.mjs';
import { writeReference } from './reference.mjs';
import { brokenPromises, parts, recorded, snapshotPath } from './snapshot.mjs';

for (const [part, describe] of Object.entries(parts)) {
  const lines = [...new Set(describe())].sort();
  for (const line of brokenPromises(recorded(part), lines)) console.log(`removed or changed: ${line}`);
  writeFileSync(snapshotPath(part), `${lines.join('\n')}\n`);
}
await writeReference(join(root, 'docs', 'api'));
