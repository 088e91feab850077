import { scan } from 'daqio';
import { fcio_open } from 'daqio/fcio';
import { type Frame, Slave } from 'daqio/rogue';

export class Sizes extends Slave {
  readonly sizes: number[] = [];
  override acceptFrame(frame: Frame): void {
    this.sizes.push(frame.bytes.length);
  }
}

using io = fcio_open(process.argv[2] ?? '');
let count = 0;
for await (const { columns } of scan(process.argv[2] ?? '', { fields: ['wf_sum', 'unix_time_utc_nsec'] })) {
  const times: BigInt64Array = columns.unix_time_utc_nsec;
  count += times.length;
  // @ts-expect-error -- the columns are typed from `fields`
  if (columns.wf_max) throw new Error(`stream ${io.config.streamid} gave a column that nobody asked for`);
}
console.log(count);
