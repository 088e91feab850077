import { InvalidArgumentError } from 'commander';
import { parseLayout } from '../rogue/frames/layout';

/** The text of `--layout`, which tasks take as it is. */
export function checkLayout(text: string): string {
  try {
    parseLayout(text);
    return text;
  } catch (error) {
    throw new InvalidArgumentError(`It is no layout: ${(error as Error).message}.`);
  }
}
