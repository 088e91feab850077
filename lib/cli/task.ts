// How a command calls a task.
import type { ScanProgress } from '../common/progress';
import type { DaqError } from '../errors';
import { reportDamage, reportWarning } from './exit';
import type { Flags } from './flags';
import { interruptible } from './interrupt';
import { Progress } from './progress';

/** The options through which a task speaks to the terminal, and Ctrl-C to the task. */
export interface TaskHooks {
  signal: AbortSignal;
  onDamage: (error: DaqError) => void;
  onWarning: (message: string) => void;
  onProgress: (progress: ScanProgress) => void;
}

type TaskOptions<T> = Omit<T, 'force' | 'stream' | 'output' | 'json'> & { overwrite?: boolean; streamid?: number };

/** Flags under the names that tasks have for them. `--output` and `--json` are the command's own business. */
export function optionsOf<T extends Flags>(flags: T): TaskOptions<T> {
  const renamed: Partial<Record<string, string>> = { force: 'overwrite', stream: 'streamid' };
  const entries = Object.entries(flags).filter(([name]) => name !== 'output' && name !== 'json');
  return Object.fromEntries(entries.map(([name, value]) => [renamed[name] ?? name, value])) as TaskOptions<T>;
}

/** Runs `work` with a progress line, with warnings and damage on standard error, and until Ctrl-C. */
export function runTask(work: (hooks: TaskHooks) => Promise<unknown>): Promise<void> {
  return interruptible(async (signal) => {
    let bar: Progress | undefined;
    const onProgress = ({ scanned_bytes, total_bytes }: ScanProgress): void =>
      (bar ??= new Progress(total_bytes)).update(scanned_bytes);
    try {
      await work({ signal, onDamage: reportDamage, onWarning: reportWarning, onProgress });
    } finally {
      bar?.finish();
    }
  });
}
