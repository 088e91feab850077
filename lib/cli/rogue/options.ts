// The options of `info` and `dump` that only Rogue files have.
import { type Command, Option } from 'commander';
import type { BatchLayout } from '../../rogue/file/options';
import { UsageError } from '../exit';
import { parseIntegerOr } from '../options';

export interface RogueOptions {
  configChannel?: number | 'none';
  batched?: true | BatchLayout;
  config?: boolean;
  bytes?: number | 'all';
}

const OPTIONS = {
  configChannel: () =>
    new Option(
      '--config-channel <n>',
      'Rogue: the channel of the YAML, or none; by default it is recognised',
    ).argParser(parseIntegerOr('none', 255)),
  config: () =>
    new Option('--config', 'Rogue: print the config after the last record, as YAML or JSON').conflicts('csv'),
  batched: () => new Option('--batched [layout]', 'Rogue: print sub-records').choices(['v1', 'v2', 'inverted']),
  bytes: () =>
    new Option('--bytes <n>', 'Rogue: how much of each payload, or all; by default 256 as text, else all').argParser(
      parseIntegerOr('all'),
    ),
};
const NAMES = Object.keys(OPTIONS) as (keyof RogueOptions)[];

export function addRogueOptions(command: Command, names: readonly (keyof RogueOptions)[] = NAMES): void {
  for (const name of names) command.addOption(OPTIONS[name]());
}

/** For input of another format, where the option would be ignored without a word. */
export function refuseRogueOptions(options: RogueOptions, path: string): void {
  const name = NAMES.find((one) => options[one] !== undefined);
  if (name) throw new UsageError(`${OPTIONS[name]().long} is for Rogue files, and ${path} is not one`);
}
