// The reader's own logger, and one that takes its place.
import { FileReader, Logging } from 'daqio/rogue';

Logging.setSink(({ name, message }) => console.log(`${name}: ${message}`));
Logging.setFilter('pyrogue.FileReader', Logging.Debug);
for (const log of [undefined, console]) Array.from(new FileReader('mydata.dat', { configChan: 1, log }).records());
