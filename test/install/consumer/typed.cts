import { type Event, fcio_open } from 'daqio';

let count = 0;
const add = (event: Event): number => (count += event.trace.shape[0]);
for (const event of fcio_open(process.argv[2] ?? '').events) add(event);
console.log(count);
