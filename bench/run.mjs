// Runs bench/*.bench.mjs, or those whose name contains an argument, each in a process of its own.
import { spawnSync } from 'node:child_process';
import { availableParallelism, cpus } from 'node:os';
import { filesBelow, root } from '../scripts/project.mjs';

const words = process.argv.slice(2);
console.log(`${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.versions.node}`);
for (const path of filesBelow(['bench'], '.bench.mjs')) {
  if (words.length > 0 && !words.some((word) => path.includes(word))) continue;
  console.log(`\n# ${path}`);
  if (spawnSync(process.execPath, [path], { cwd: root, stdio: 'inherit' }).status !== 0) process.exitCode = 1;
}
