// The first byte of each record, and the config after the last.
import { FileReader } from 'daqio/rogue';

using fd = new FileReader('mydata.dat', { configChan: 1 });
for (const [header, data] of fd.records()) console.log(`channel ${header.channel} starts with ${data[0]}`);
console.log(JSON.stringify(fd.configDict));
