// A split run replayed to its end, with a debug tap, and one that is stopped at once.
import assert from 'node:assert/strict';
import { FileReader, Logging, Slave, StreamReader } from 'daqio/rogue';

const fread = new StreamReader();
const receiver = fread.pipe(new Slave());
let lines = 0;
Logging.setSink(() => lines++);
fread.pipe(new Slave()).setDebug(16, 'replay');

fread.open('run.dat.1');
await fread.closeWait();
const { length } = [...new FileReader(['run.dat.1', 'run.dat.2']).records()];
assert.deepEqual([receiver.getFrameCount(), lines], [length, length]);

fread.open('run.dat.1');
fread.close();
await fread.closeWait();
assert.deepEqual([fread.isOpen(), receiver.getFrameCount()], [false, length]);
