// RateDrop by time and by count, and its logger.
import assert from 'node:assert/strict';
import { Frame, Logging, type LogRecord, Master, RateDrop, Slave } from 'daqio/rogue';

const frame = Frame.from(Buffer.of(1));

const start = performance.now();
const src = new Master();
const dst = src.pipe(new RateDrop(true, 0.01)).pipe(new Slave());
while (dst.getFrameCount() < 5) await src.sendFrame(frame);
assert.ok(performance.now() - start > 50);

const steady = new Master();
const sparse = steady.pipe(new RateDrop(false, 10)).pipe(new Slave());
await steady.sendAll(Array<Frame>(110).fill(frame));
assert.equal(sparse.getFrameCount(), 10);

const logs: LogRecord[] = [];
Logging.setSink((record) => logs.push(record));
Logging.setFilter('pyrogue.stream.RateDrop', Logging.Debug);
const rate = new RateDrop(true, 0.1);
while (logs.length === 0) rate.acceptFrame(frame);
assert.equal(logs[0].name, 'pyrogue.stream.RateDrop');
