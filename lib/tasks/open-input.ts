// Opens one input of a task, and tells which format it has.
import { UsageError } from '../common/arguments';
import type { Warn } from '../common/warnings';
import type { RunInput } from '../io/inputs';
import { isStandard, statusOf } from '../io/peer';
import { formatOf, type Input, unknownFormat } from '../io/recognise';
import { OpenSource } from '../io/source';

export interface OpenInputOptions {
  timeout?: number;
  follow?: boolean;
  recover?: boolean;
}

/** The timeout for one input's reader. A reader with a timeout waits at the end of a file, which only `follow` asks for. */
export function timeoutFor(input: RunInput, { timeout, follow }: OpenInputOptions): number | undefined {
  if (typeof input !== 'string') return undefined;
  if (follow) return timeout ?? -1;
  const isPlainFile = !isStandard(input) && !input.startsWith('lockedfile://') && statusOf(input)?.isFile();
  return isPlainFile ? undefined : timeout;
}

/** For an input that has timed out. With `follow`, that is how reading is meant to end. */
export function warnOfSilence(name: string, { timeout, follow }: OpenInputOptions, warn: Warn): void {
  if (!follow) warn(`${name}: nothing came for ${timeout} ms, so reading ends here`);
}

function succeeds(attempt: () => boolean): boolean {
  try {
    return attempt();
  } catch {
    return false;
  }
}

/** Damage at the start destroys FCIO's magic number, so a file that is not Rogue data is searched for FCIO records. */
async function isDamagedFcio(input: string | Uint8Array): Promise<boolean> {
  const { FileReader } = await import('../rogue/file/file-reader.js');
  const startsAsRogue = (): boolean => {
    for (const [header] of new FileReader(input, { strict: true }).records()) if (header.offset > 0) break;
    return true;
  };
  if (succeeds(startsAsRogue)) return false;
  const { fcio_open } = await import('../fcio/index.js');
  return succeeds(() => {
    const io = fcio_open(input, { recover: true, onDamage: () => undefined });
    io.close();
    return io.read_bytes() > 0;
  });
}

/** For opening a peer, where a TypeError means that its name is malformed. */
export function blameUsage(error: unknown): never {
  throw error instanceof TypeError ? new UsageError(error.message) : error;
}

/** The caller closes the source, or hands it to a reader. Input of no known format is `ERR_DAQ_FORMAT`. */
export async function openInput(input: RunInput, options: OpenInputOptions, signal?: AbortSignal): Promise<Input> {
  const isOpen = input instanceof OpenSource;
  const settings = { timeout: timeoutFor(input, options) };
  const source = isOpen ? input : await OpenSource.openAsync(input, settings, signal).catch(blameUsage);
  const { identity } = source;
  const format = formatOf(identity);
  const canSearch =
    !isOpen && !identity.isStream && !identity.isEmpty && !(typeof input === 'string' && isStandard(input));
  if (options.recover && canSearch && (format ?? 'rogue') === 'rogue' && (await isDamagedFcio(input))) {
    return { source, format: 'fcio' };
  }
  if (format) return { source, format };
  source.close();
  throw unknownFormat(identity);
}
