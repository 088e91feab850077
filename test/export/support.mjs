import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { convert, scan } from 'daqio';
import { scratch } from '../support/files.mjs';

/** Every dataset by its path, through the HDF5 library, with the rows of two axes joined. */
export async function readLh5(path) {
  const h5wasm = await import('h5wasm/node');
  await h5wasm.ready;
  const file = new h5wasm.File(path, 'r');
  const datasets = file
    .paths()
    .map((name) => [name, file.get(name)])
    .filter(([, item]) => item.type === 'Dataset');
  const values = Object.fromEntries(datasets.map(([name, dataset]) => [name, dataset.value]));
  file.close();
  return values;
}

/** A path in an empty folder. */
export function alone(name) {
  const folder = scratch('folder');
  mkdirSync(folder);
  return join(folder, name);
}

export async function converted(sources, name, options) {
  const [path, warnings] = [scratch(name), []];
  return {
    path,
    warnings,
    ...(await convert(sources, path, { onWarning: (text) => warnings.push(text), ...options })),
  };
}

/** A column of `scan` as one array, with waveforms joined. */
export function scanned(sources, field, options) {
  const batches = [...scan(sources, { fields: [field, 'wf_max'], ...options })];
  return batches.flatMap(({ columns }) => [...(field === 'waveform' ? columns.waveform.data : columns[field])]);
}
