import { checkPulseOptions, type PulseOptions } from '../fcio/scan/pulse/parameters';
import { readSettingsFile } from '../io/settings-file';
import { UsageError } from './exit';

/** Reads the file of `--pulse`. */
export function readPulseFile(path: string): PulseOptions {
  const settings = readSettingsFile(path);
  try {
    return checkPulseOptions(settings);
  } catch (error) {
    throw new UsageError(`${path}: ${(error as Error).message}`);
  }
}
