import { fstatSync, lstatSync, rmSync, type Stats, statSync } from 'node:fs';
import { isatty } from 'node:tty';
import type { CopyOptions } from '../copy';
import { blameUsage, explainExisting, UsageError } from '../exit';
import { type Input, openInput, pathOf } from '../input';
import { interruptible } from '../interrupt';
import { Progress } from '../progress';
import { copyFcio } from './fcio';
import { Outlet } from './outlet';
import { Pace } from './pace';
import { copyRogue } from './rogue';

/** What the two formats' loops work with. */
export interface Job {
  input: Input;
  outlet: Outlet;
  pace: Pace | undefined;
  progress: Progress;
  options: CopyOptions;
  signal: AbortSignal;
}

// How long a reader that takes nothing may hold up the end after Ctrl-C.
const GRACE_MS = 2000;

function fileBehind(peer: string, descriptor: number): Stats | undefined {
  const path = pathOf(peer);
  const status = peer === '-' ? fstatSync(descriptor) : path ? statSync(path, { throwIfNoEntry: false }) : undefined;
  return status?.isFile() ? status : undefined;
}

/** Before any waiting, so that the refusal does not come when a DAQ has already connected. */
function checkOutput(from: string, to: string, { force }: CopyOptions): void {
  const [source, target] = [fileBehind(from, 0), fileBehind(to, 1)];
  if (to === '-' && !force && isatty(1)) throw new UsageError('the output is a terminal; redirect it, or add --force');
  if (!target) return;
  if (source?.ino === target.ino && source.dev === target.dev) throw new UsageError(`${to} is the input itself`);
  if (!force && to !== '-') throw explainExisting({ code: 'EEXIST', path: pathOf(to) });
}

function checkFormat({ format }: Input, options: CopyOptions): void {
  const lacking = { '--headers-only': options.headersOnly, '--realtime': options.realtime, '--stream': options.stream };
  const [name] = Object.entries(lacking).find(([, value]) => value !== undefined) ?? [];
  if (format === 'rogue' && name) throw new UsageError(`${name} is for FCIO, and the input is Rogue data`);
}

/** An empty output is no valid file, and would stand in the way of the next try. */
function removeFile(peer: string): void {
  const path = pathOf(peer);
  if (path && lstatSync(path, { throwIfNoEntry: false })?.isFile()) rmSync(path, { force: true });
}

async function transfer(from: string, to: string, options: CopyOptions, signal: AbortSignal): Promise<void> {
  const input = await openInput(from, options, signal);
  const progress = new Progress(options.follow ? undefined : input.source.identity.size);
  try {
    checkFormat(input, options);
    const outlet = await Outlet.open(to, { overwrite: options.force ?? false, timeout: options.timeout }, signal).catch(
      blameUsage,
    );
    signal.addEventListener('abort', () => setTimeout(() => outlet.abort(), GRACE_MS).unref());
    const isPaced = options.rate ?? options.realtime;
    const pace = isPaced ? new Pace(options.rate, AbortSignal.any([signal, outlet.failed])) : undefined;
    const job = { input, outlet, pace, progress, options, signal };
    await (input.format === 'rogue' ? copyRogue(job) : copyFcio(job))
      .finally(() => outlet.close())
      .catch((error: unknown) => {
        if (outlet.isEmpty) removeFile(to);
        throw error;
      });
  } finally {
    progress.finish();
    input.source.close();
  }
}

export async function copy(from: string, to: string, options: CopyOptions): Promise<void> {
  checkOutput(from, to, options);
  await interruptible(async (signal) => {
    try {
      await transfer(from, to, options, signal);
    } catch (error) {
      const { name, code } = error as NodeJS.ErrnoException;
      const isExpected = (signal.aborted && name === 'AbortError') || (to === '-' && code === 'EPIPE');
      if (!isExpected) throw explainExisting(error);
    }
  });
}
