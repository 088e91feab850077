// A replay that is set up, started and watched through the tree.
import { setTimeout as sleep } from 'node:timers/promises';
import { type Frame, Root, Slave, StreamReaderDevice } from 'daqio/rogue';

class Receiver extends Slave {
  override acceptFrame(frame: Frame): void {
    console.log(`${frame.getPayload()} bytes on channel ${frame.getChannel()}`);
  }
}

const root = new Root();
const fread = root.add(new StreamReaderDevice());
fread.pipe(new Receiver());
fread.DataFile.set('myFile.dat.1');
fread.Open();
while (fread.isOpen.get()) await sleep(10);
console.log(`${fread.isOpen.path}: ${fread.isOpen.get()}`);
