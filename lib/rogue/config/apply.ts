import { parseYaml } from './parse';
import { ConfigError, getEntry, isDict, MAX_DEPTH, setEntry, tooDeep, type ConfigDict } from './values';

/** Merges one config record into `config`. One that throws a `ConfigError` has changed nothing. */
export function applyConfig(config: ConfigDict, record: Uint8Array): void {
  const update = parseYaml(record);
  if (update === null) return;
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
}

function branchOf(parent: ConfigDict, name: string): ConfigDict {
  const child = getEntry(parent, name);
  return isDict(child) ? child : setEntry<ConfigDict>(parent, name, {});
}
