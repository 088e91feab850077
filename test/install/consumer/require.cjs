const assert = require('node:assert/strict');
const { FileReader } = require('daqio');
const { fcio_open } = require('daqio/fcio');

assert.equal(require('daqio/rogue').FileReader, FileReader);

let count = 0;
for (const event of fcio_open(process.argv[2]).events) count += event.num_traces;
console.log(count);
