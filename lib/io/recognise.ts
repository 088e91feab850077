// Opens an input of any of the formats, and tells which it is.
import { OpenSource } from './source';
import { DaqError } from '../errors';

export interface Input {
  source: OpenSource;
  format: 'fcio' | 'orca' | 'rogue';
}

/** Damage at the start takes away the marks of FCIO, so a file that does not start as Rogue's do is searched for them. */
async function isDamagedFcio(peer: string | Uint8Array): Promise<boolean> {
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

export async function openRecognised(
  peer: string | Uint8Array,
  options: { timeout?: number; recover?: boolean },
  signal?: AbortSignal,
): Promise<Input> {
  const source = await OpenSource.openAsync(peer, { timeout: options.timeout }, signal);
  const { content, description, name, isEmpty, isStream } = source.identity;
  if (content === 'fcio' || content === 'orca') return { source, format: content };
  if (options.recover && !isStream && !isEmpty && (await isDamagedFcio(peer))) return { source, format: 'fcio' };
  if (content === 'unmarked' && !isEmpty) return { source, format: 'rogue' };
  source.close();
  const cause = `this is not FCIO, ORCA or Rogue data; it ${isEmpty ? 'is empty' : `looks like ${description}`}`;
  throw new DaqError('ERR_DAQ_FORMAT', name, 0, cause);
}
