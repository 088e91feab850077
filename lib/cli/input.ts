// How commands open their input, and learn its format.
import { statSync } from 'node:fs';
import { type Command, Option } from 'commander';
import { checkPeer } from '../common/peer';
import { OpenSource } from '../common/source';
import { DaqError } from '../errors';
import { parseInteger } from './options';

export interface InputOptions {
  stream?: number;
  recover?: boolean;
  timeout?: number;
  follow?: boolean;
}

export interface Input {
  source: OpenSource;
  format: 'fcio' | 'orca' | 'rogue';
}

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

function timeoutFor(peer: string, { timeout, follow }: InputOptions): number | undefined {
  const path = pathOf(peer);
  const isFile = path !== undefined && statSync(path, { throwIfNoEntry: false })?.isFile();
  // A timeout alone would make the end of every file wait.
  if (!follow) return isFile && !peer.startsWith('lockedfile://') ? undefined : timeout;
  return timeout ?? -1;
}

/** Damage at the start takes away the marks of FCIO, so a file that does not start as Rogue's do is searched for them. */
async function isDamagedFcio(peer: string): Promise<boolean> {
  const [{ FileReader }, { fcio_open }] = await Promise.all([import('../rogue/index.js'), import('../fcio/index.js')]);
  const succeeds = (attempt: () => boolean): boolean => {
    try {
      return attempt();
    } catch {
      return false;
    }
  };
  const startsAsRogue = (): boolean => {
    for (const [header] of new FileReader(peer, { strict: true }).records()) if (header.offset > 0) break;
    return true;
  };
  const holdsFcio = (): boolean => {
    const io = fcio_open(peer, { recover: true, onDamage: () => undefined });
    io.close();
    return io.read_bytes() > 0;
  };
  return !succeeds(startsAsRogue) && succeeds(holdsFcio);
}

export async function openInput(peer: string, options: InputOptions, signal?: AbortSignal): Promise<Input> {
  const settings = { timeout: timeoutFor(peer, options) };
  const source = await OpenSource.openAsync(checkPeer('the input', peer), settings, signal);
  const { content, description, name, isEmpty, isStream } = source.identity;
  if (content === 'fcio' || content === 'orca') return { source, format: content };
  if (options.recover && !isStream && !isEmpty && (await isDamagedFcio(peer))) return { source, format: 'fcio' };
  if (content === 'unmarked' && !isEmpty) return { source, format: 'rogue' };
  source.close();
  const cause = `this is not FCIO, ORCA or Rogue data; it ${isEmpty ? 'is empty' : `looks like ${description}`}`;
  throw new DaqError('ERR_DAQ_FORMAT', name, 0, cause);
}
