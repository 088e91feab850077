// Runs test/**/*.test.mjs, or those whose path contains an argument. Node 20's runner takes no wildcards.
import { filesBelow, run } from './project.mjs';

const words = process.argv.slice(2);
const files = filesBelow(['test'], '.test.mjs').filter((path) => !words.length || words.some((w) => path.includes(w)));
if (files.length === 0) throw new Error(`no test file matches ${words.join(' or ')}`);
run(process.execPath, ['--expose-gc', '--test', '--test-concurrency=2', '--test-reporter=spec', ...files], {
  stdio: 'inherit',
});
