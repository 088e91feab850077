import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import * as daqio from 'daqio';
import { DaqError, fcio_open } from 'daqio/fcio';
import * as rogue from 'daqio/rogue';

// Node finds the names of a CommonJS module by reading its text, and so may miss some.
for (const [name, value] of Object.entries(createRequire(import.meta.url)('daqio'))) assert.equal(daqio[name], value);
assert.equal(rogue.DaqError, DaqError);
assert.throws(() => fcio_open('import.mjs'), DaqError);

let count = 0;
for await (const event of fcio_open(process.argv[2]).events) count += event.num_traces;
console.log(count);
