// How commands open their input, and learn its format.
import { statSync } from 'node:fs';
import { type Command, Option } from 'commander';
import { checkPeer } from '../io/peer';
import type { Input } from '../io/recognise';
import { openInput as openRunInput } from '../tasks/open-input';
import { tell } from './exit';
import { parseInteger } from './options';

export interface InputOptions {
  stream?: number;
  recover?: boolean;
  timeout?: number;
  follow?: boolean;
}

export type { Input };

const OPTIONS = {
  stream: () => new Option('--stream <id>', 'only this stream of an ORCA file').argParser(parseInteger(0, 2 ** 32 - 1)),
  recover: () => new Option('--recover', 'go on at the next valid record after damage'),
  timeout: () =>
    new Option('--timeout <ms>', 'how long to wait for a connection, or for a peer that is silent').argParser(
      parseInteger(-1, 2 ** 31 - 1),
    ),
  follow: () => new Option('--follow', 'wait for the file to grow, until --timeout or Ctrl-C'),
};

export function addInputOptions(command: Command, names = Object.keys(OPTIONS) as (keyof InputOptions)[]): Command {
  for (const name of names) command.addOption(OPTIONS[name]());
  return command;
}

/** The path behind a peer string, if it names one. */
export function pathOf(peer: string): string | undefined {
  return peer === '-' || peer.startsWith('tcp://')
    ? undefined
    : checkPeer('path', peer).replace(/^(locked)?file:\/\//, '');
}

export function timeoutFor(peer: string, { timeout, follow }: InputOptions): number | undefined {
  const path = pathOf(peer);
  const isFile = path !== undefined && statSync(path, { throwIfNoEntry: false })?.isFile();
  // A timeout alone would make the end of every file wait.
  if (!follow) return isFile && !peer.startsWith('lockedfile://') ? undefined : timeout;
  return timeout ?? -1;
}

/** For an input that has timed out, which is how `--follow` is meant to end. */
export function tellOfSilence(peer: string, { timeout = 0, follow }: InputOptions): void {
  if (!follow) tell(`${peer}: nothing came for ${timeout} ms, so reading ends here`);
}

export async function openInput(peer: string, options: InputOptions, signal?: AbortSignal): Promise<Input> {
  return openRunInput(checkPeer('the input', peer), options, signal);
}
