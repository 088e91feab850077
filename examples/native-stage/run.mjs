// Writes 1,000 waveforms with one pulse each, and replays them through the stage in peak_finder.cc.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Frame, NativeStage, StreamReader, StreamWriter } from 'daqio/rogue';

const folder = mkdtempSync(join(tmpdir(), 'peaks-'));
const path = join(folder, 'waveforms.dat');
const writer = new StreamWriter();
writer.open(path);
for (let height = 0; height < 1000; height++) {
  const samples = new Uint16Array(512);
  samples[height % 512] = height;
  writer.getChannel(3).acceptFrame(Frame.from(samples));
}
await writer.close();

const reader = new StreamReader();
const finder = reader.pipe(new NativeStage(new URL('build/Release/peak_finder.so', import.meta.url), '998'));
reader.open(path);
for await (const peak of finder) {
  console.log(`channel ${peak.getChannel()}: ${peak.bytes.readUInt32LE(4)} at sample ${peak.bytes.readUInt32LE(0)}`);
}
console.log(`${finder.command('rejected')} below the threshold`);
rmSync(folder, { recursive: true });
