// This folder reads and writes the YAML in Rogue's config records, with the same results as PyYAML. parse.ts runs
// js-yaml's parser, after indent.ts has adjusted text that only PyYAML accepts. builder.ts and scalars.ts turn the
// parser's events into values, and format.ts writes values. This file merges each record into the run's config.
import { DaqError } from '../../errors';
import { parseYaml } from './parse';
import { ConfigError, getEntry, isDict, MAX_DEPTH, setEntry, tooDeep, type ConfigDict } from './values';

/** Merges one config record into `config`. It gives the number of its keys, or throws a `ConfigError` and changes nothing. */
export function applyConfig(config: ConfigDict, record: Uint8Array): number {
  const update = parseYaml(record);
  if (update === null) return 0;
  if (!isDict(update)) throw new ConfigError('it is not a YAML mapping');
  const paths = Object.keys(update).map((key) => key.split('.', MAX_DEPTH + 1));
  if (paths.some((names) => names.length > MAX_DEPTH)) throw tooDeep();
  Object.values(update).forEach((value, i) => {
    const names = paths[i];
    const leaf = names.pop() as string;
    const old = names.length === 0 && getEntry(config, leaf);
    if (isDict(old) && isDict(value)) for (const [name, child] of Object.entries(value)) setEntry(old, name, child);
    else setEntry(names.reduce(branchOf, config), leaf, value);
  });
  return paths.length;
}

/** The entry of `damage` for a config record that could not be applied. */
export function leftOut(error: ConfigError, path: string, header: { offset: number; size: number }): DaqError {
  const cause = `the config record is left out, so the config may be out of date: ${error.message}`;
  return new DaqError(error.code, path, header.offset, cause, 8 + header.size);
}

function branchOf(parent: ConfigDict, name: string): ConfigDict {
  const child = getEntry(parent, name);
  return isDict(child) ? child : setEntry<ConfigDict>(parent, name, {});
}
