import { FileReader } from '../../rogue/file/file-reader';
import { reportDamage } from '../exit';
import { tellOfSilence } from '../input';
import type { Job } from './run';

export async function copyRogue({ input, outlet, pace, progress, options, signal }: Job): Promise<void> {
  const { recover, channels, events: [start, end] = [0, Infinity] } = options;
  const reader = new FileReader(input.source, {
    recover,
    timeout: input.source.timeout,
    onDamage: reportDamage,
    signal: AbortSignal.any([signal, outlet.failed]),
  });
  const wanted = channels && new Set(channels);
  try {
    for await (const [{ size, flags, error, channel, offset }, data] of reader.records()) {
      const position = reader.totCount - 1;
      if (position >= start && position < end && (!wanted || wanted.has(channel))) {
        const due = pace?.wait();
        if (due) await due;
        outlet.out.word((size + 4) | 0);
        outlet.out.word(flags | (error << 16) | (channel << 24));
        outlet.out.raw(data);
        if (outlet.added()) await outlet.drain();
      }
      if (position % 16 === 0 || size > 4096 || pace) progress.update(offset);
      if (position + 1 >= end) break;
    }
    if (reader.timed_out) tellOfSilence(input.source.identity.name, options);
  } finally {
    reader.close();
  }
}
