// What `npm start` runs: a summary, an energy spectrum and the speed, of a simulated run or of `npm start -- FILE`.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { drawHistogram, histogram, scan, simulate } from 'daqio';

const cli = fileURLToPath(new URL('../bin/daqio.js', import.meta.url));
const info = (args, stdio) => spawnSync(process.execPath, [cli, 'info', ...args], { stdio, encoding: 'utf8' });
// `info` has already told of a cut end.
const quietly = { onDamage() {} };

function simulatedRun() {
  const folder = mkdtempSync(join(tmpdir(), 'daqio-'));
  process.on('exit', () => rmSync(folder, { recursive: true }));
  console.log('Simulating six germanium detectors and a Th-228 source, at 8 ADC counts for each keV.\n');
  const path = join(folder, 'th228.fcio');
  simulate(path, { events: 50_000, sparse: true });
  return path;
}

async function printSpectrum(path, field) {
  const width = Math.min(Math.max(process.stdout.columns || 100, 40), 140);
  const spectrum = await histogram(path, { field, ...quietly });
  console.log(`\n${drawHistogram(spectrum, { sum: true, log: true, width, height: 14 })}`);
}

function printSpeed(path, bytes) {
  const start = performance.now();
  let waveforms = 0;
  for (const batch of scan(path, { fields: ['wf_amplitude'], ...quietly })) waveforms += batch.length;
  const milliseconds = performance.now() - start;
  const speed = `${(bytes / 1e6).toFixed(1)} MB in ${milliseconds.toFixed(1)} ms, ${(bytes / milliseconds / 1e6).toFixed(2)} GB/s`;
  console.log(`Scanned ${waveforms.toLocaleString('en')} waveforms for their amplitudes: ${speed}.`);
}

// npm runs scripts in the package's folder, and tells where it was called from.
const path = process.argv[2] ? resolve(process.env.INIT_CWD ?? '', process.argv[2]) : simulatedRun();
const { status } = info([path], 'inherit');
process.exitCode = status ?? 1;
if (status === 0 || status === 3) {
  const { format, bytes } = JSON.parse(info([path, '--json'], 'pipe').stdout);
  if (format !== 'rogue') {
    await printSpectrum(path, 'fpga_energy');
    // In a real run the card's energy filter may not have been set up.
    if (process.argv[2]) await printSpectrum(path, 'wf_amplitude');
    printSpeed(path, bytes);
  }
}
