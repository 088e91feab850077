// A source of one's own, thinned to 10 Hz behind a Fifo; and the three ways to connect.
import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { Fifo, type Frame, Master, RateDrop, Slave, Stage } from 'daqio/rogue';

class MyCustomMaster extends Master {
  async emit(text: string): Promise<void> {
    const frame = this.reqFrame(100, true);
    frame.write(Buffer.from(text));
    await this.sendFrame(frame);
  }
}

class MyCustomSlave extends Slave {
  readonly texts: string[] = [];

  override acceptFrame(frame: Frame): void {
    this.texts.push(frame.bytes.toString());
  }
}

const src = new MyCustomMaster();
const dst = src
  .pipe(new Fifo(100, 0, true))
  .pipe(new RateDrop(true, 0.1))
  .pipe(new MyCustomSlave());
await sleep(110);
for (let i = 0; i < 50; i++) await src.emit(`frame ${i}`);
await src.flush();
assert.equal(dst.texts[0], 'frame 0');
assert.ok(dst.texts.length < 50);

const [master, slave] = [new MyCustomMaster(), new MyCustomSlave()];
slave.from(master);
await master.emit('from');
assert.deepEqual(slave.texts, ['from']);

const [endpointA, endpointB] = [new Stage(), new Stage()];
endpointA.connect(endpointB);
for (const endpoint of [endpointA, endpointB]) await endpoint.sendFrame(endpoint.reqFrame(1));
assert.deepEqual([endpointA.getFrameCount(), endpointB.getFrameCount()], [1, 1]);
