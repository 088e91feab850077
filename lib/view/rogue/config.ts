import { FileReader } from '../../rogue';
import { ConfigChannels } from '../../rogue/config/channels';
import { formatYaml } from '../../rogue/config/format';
import { type ConfigDict, type ConfigValue, isDict } from '../../rogue/config/values';
import type { ConfigTree } from '../protocol';

const MOST_RECORDS_SEARCHED = 1000;
const MOST_BYTES_SEARCHED = 16 * 2 ** 20;
const MOST_ITEMS_SHOWN = 1024;

/** The channel of the first record near the start that is config. */
export async function findConfigChannel(path: string, signal: AbortSignal): Promise<number | undefined> {
  const reader = new FileReader(path, { signal, reuse: true, onDamage: () => undefined });
  const configs = new ConfigChannels(path, undefined, () => undefined);
  try {
    for await (const [header, payload] of reader.records()) {
      if (configs.take(header, payload)) return header.channel;
      if (reader.totCount > MOST_RECORDS_SEARCHED || header.offset > MOST_BYTES_SEARCHED) break;
    }
  } catch {
    // The reading of the whole file meets the same fault, and reports it.
  }
  return undefined;
}

function nodeOf(value: ConfigValue): ConfigTree[number][1] {
  if (isDict(value) && Object.keys(value).length > 0) return treeOf(value);
  if (!Array.isArray(value) || value.length === 0) return typeof value === 'string' ? value : formatYaml(value).trim();
  const items: ConfigTree = value.slice(0, MOST_ITEMS_SHOWN).map((item, i) => [`[${i}]`, nodeOf(item)]);
  return value.length > items.length ? [...items, ['…', `${value.length - items.length} more`]] : items;
}

/** A copy of the config, with each value as text. */
export function treeOf(config: ConfigDict): ConfigTree {
  return Object.entries(config).map(([name, value]) => [name, nodeOf(value)]);
}
