// What `npm start` runs: a summary, an energy spectrum and the speed, of a simulated run or of `npm start -- FILE`.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { drawHistogram, histogram, scan, simulate, summarise } from 'daqio';

const cli = fileURLToPath(new URL('../bin/daqio.js', import.meta.url));
// `info` has already told of a truncated end.
const quietly = { onDamage() {} };

function simulatedRun() {
  const folder = mkdtempSync(join(tmpdir(), 'daqio-'));
  process.on('exit', () => rmSync(folder, { recursive: true }));
  console.log('Simulating six germanium detectors and a Th-228 source, at 8 ADC counts for each keV.\n');
  const path = join(folder, 'th228.fcio');
  simulate(path, { events: 50_000, sparse: true });
  return path;
}

/** The spectrum of the card's own energy if that is one, or else of an energy that is measured from the waveforms. */
async function energySpectrum(path, streamid) {
  const count = (field, onWarning) => histogram(path, { field, streamid, onWarning, ...quietly });
  let isEnergy = true;
  const stored = await count('fpga_energy', (message) => (isEnergy &&= !message.includes('no energy')));
  if (isEnergy) return stored;
  console.log('\nfpga_energy is no energy in this run, so the energy is measured from the waveforms.');
  // A trapezoid needs long waveforms, and clear pulses from which to estimate their decay.
  const measured = await count('trapEmax', () => {}).catch(() => undefined);
  return measured?.channels.some(({ entries, nan }) => entries > nan) ? measured : count('wf_amplitude');
}

function printSpectrum(spectrum) {
  const width = Math.min(Math.max(process.stdout.columns || 100, 40), 140);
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
const { status } = spawnSync(process.execPath, [cli, 'info', path], { stdio: 'inherit' });
process.exitCode = status ?? 1;
if ((status === 0 || status === 3) && statSync(path).isFile()) {
  const { format, bytes, streams, complete } = await summarise(path, { ...quietly, onWarning() {} });
  if (format !== 'rogue' && complete) {
    // The streams of an ORCA file have different detectors, so each gets a spectrum of its own.
    for (const { streamid, events } of streams) {
      if (events > 0) printSpectrum(await energySpectrum(path, format === 'orca' ? streamid : undefined));
    }
    printSpeed(path, bytes);
  }
}
