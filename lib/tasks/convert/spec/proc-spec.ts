// A proc_spec's steps. Each is read at once, so that a mistake shows before the input is read, and gives a function that
// changes a table's layout when the table's first row comes.
import { type GroupNode, matrixNode, nodesOf, numberTypeOf, waveformNode, within } from '../lh5/layout';
import type { Processing } from '../lh5/routes';
import { encodedNode, parseCodec } from './codecs';
import { checkColumnName, findColumn, numpyType, samplesOf } from './columns';
import { parseDspConfig } from './dsp-config';
import { dspColumns } from './processors';
import type { SpecValue } from './spec-value';
import { applyStorage, parseStorage } from './storage';

/** `decoded` is the table as it was before any step. */
type Change = (table: GroupNode, decoded: GroupNode) => void;

function windowStep(at: SpecValue): Change[] {
  const items = at.items();
  if (items.length !== 4) at.expected('[input, start, end, output]');
  const [input, output] = [items[0].text(), checkColumnName(items[3].text(), items[3])];
  const ends = items.slice(1, 3).map((end) => (end.isMissing ? undefined : end.integer(-(2 ** 31), 2 ** 31)));
  const change: Change = (table) => {
    const { values, timing } =
      samplesOf(findColumn(table, input, items[0])[0]) ?? items[0].fail(`${input} is not a waveform`);
    const { width } = values;
    const [start, end] = [ends[0] ?? 0, ends[1] ?? width].map((one) =>
      one < 0 ? Math.max(width + one, 0) : Math.min(one, width),
    );
    if (start >= end) at.fail(`this window has none of the waveform's ${width} samples`);
    if (output !== input && table.members.has(output)) items[3].fail(`the table has a column ${output} already`);
    const part = matrixNode(values.part, within(values.source, start, end - start));
    table.members.set(output, timing ? waveformNode(part, { ...timing, t0: timing.t0 + start * timing.dt }) : part);
  };
  return [change];
}

function dspStep(at: SpecValue): Change[] {
  const config = parseDspConfig(at);
  const change: Change = (table, decoded) => {
    for (const [name, node] of dspColumns(config, decoded.members)) {
      if (decoded.members.has(name)) continue;
      if (table.members.has(name) && table.members.get(name) !== node) at.fail(`the window is called ${name} too`);
      table.members.set(name, node);
    }
  };
  return [change];
}

function typeChange([path, at]: [string, SpecValue]): Change {
  const type = numpyType(at.text(), at);
  return (table) => {
    const [node] = findColumn(table, path, at);
    const array = node.kind === 'vectors' ? node.members.get('flattened_data') : node;
    if (array?.kind !== 'array' || array.type === 'label') {
      return at.fail(`${path} is not an array of numbers${samplesOf(node) ? `; write ${path}/values` : ''}`);
    }
    // The values first get the column's own type, as they would in legend-daq2lh5.
    array.source = array.part.cast(array.source, numberTypeOf(array.type), path);
    array.type = type;
    array.legendType = undefined;
  };
}

function drop(at: SpecValue): Change {
  const path = at.text();
  return (table) => {
    const [, group, name] = findColumn(table, path, at);
    if (group !== table) at.fail('only a whole column can be dropped');
    table.members.delete(name);
  };
}

function encoding([path, at]: [string, SpecValue]): Change {
  const codec = parseCodec(at);
  return (table) => {
    const [node, group, name] = findColumn(table, path, at);
    if (node.kind !== 'array')
      return at.fail(`a codec takes the values of a waveform${samplesOf(node) ? `; write ${path}/values` : ''}`);
    group.members.set(name, encodedNode(node, path, codec));
  };
}

function storageChange([path, at]: [string, SpecValue]): Change {
  const storage = parseStorage(at);
  return (table) => applyStorage(findColumn(table, path, at)[0], storage, at);
}

/** In the order in which the steps run, however the spec has them. */
const STEPS: Record<string, (at: SpecValue) => Change[]> = {
  window: windowStep,
  dsp_config: dspStep,
  dtype_conv: (at) => at.entries().map(typeChange),
  drop: (at) => at.items().map(drop),
  compression: (at) => at.entries().map(encoding),
  hdf5_settings: (at) => at.entries().map(storageChange),
};

/** Files that are to be read together with legend-daq2lh5's need its types, even where they are too narrow. */
function useLegendTypes(table: GroupNode): void {
  for (const [, node] of nodesOf(table)) if (node.kind === 'array') node.type = node.legendType ?? node.type;
}

export function parseProcSpec(at: SpecValue): Processing {
  const given = new Map(at.optionalEntries(Object.keys(STEPS)));
  const changes = Object.entries(STEPS).flatMap(([name, read]) => {
    const step = given.get(name);
    return step && !step.isMissing ? read(step) : [];
  });
  return {
    id: changes.length > 0 ? JSON.stringify(at.value) : '',
    apply({ root }) {
      const decoded = { ...root, members: new Map(root.members) };
      for (const change of changes) change(root, decoded);
      useLegendTypes(root);
    },
  };
}
