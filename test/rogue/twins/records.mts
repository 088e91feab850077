// Headers, bytes, counts and config, record by record.
import { FileReader } from 'daqio/rogue';

using fd = new FileReader('mydata.dat', { configChan: 1 });
for (const [header, data] of fd.records()) {
  console.log(`record ${fd.currCount}/${fd.totCount}`);
  console.log(
    `size ${header.size}, channel ${header.channel}, flags ${header.flags.toString(16)}, error ${header.error}`,
  );
  for (let i = 0; i < header.size; i++) console.log(`byte ${i}: ${data[i].toString(16)}`);
  console.log(`time ${fd.configValue('root.Time')}`);
}
