// Sub-records, each with its record's header and its own.
import { FileReader } from 'daqio/rogue';

using fd = new FileReader('batched.dat', { configChan: 1, batched: true });
for (const [header, { size, tdest, fUser, lUser }, data] of fd.records()) {
  console.log(
    `record ${fd.totCount} of ${header.size} bytes on channel ${header.channel}, time ${fd.configValue('root.Time')}`,
  );
  console.log(`size ${size}, tdest ${tdest}, users ${fUser} and ${lUser}: ${data.toString('hex')}`);
}
