import type { RunInput } from '../../io/inputs';
import type { Input } from '../../io/recognise';
import { ConfigChannels } from '../../rogue/config/channels';
import type { RogueHeader } from '../../rogue/file/headers';
import type { CopyJob } from './copy';

export async function copyRogue(job: CopyJob, { source }: Input, run: readonly RunInput[]): Promise<void> {
  const { plan, pass, outlet, pace } = job;
  const { start, end, configChannel, raw } = plan;
  const { name } = source.identity;
  const wanted = plan.channels && new Set(plan.channels);
  const yamlSearch = configChannel === undefined && new ConfigChannels(name, undefined, () => undefined);
  let position = 0;

  const write = ({ size, flags, error, channel }: RogueHeader, data: Buffer): Promise<void> | undefined => {
    if (!raw) {
      outlet.out.word((size + 4) | 0);
      outlet.out.word(flags | (error << 16) | (channel << 24));
    }
    outlet.out.raw(data);
    return outlet.added();
  };
  const writeData = (header: RogueHeader, data: Buffer): Promise<void> | undefined => {
    job.events++;
    const due = pace?.wait();
    return due ? due.then(() => write(header, data)) : write(header, data);
  };

  await pass.readRecords(
    source,
    run,
    (header, data) => {
      const { channel } = header;
      if (channel === configChannel) return raw ? undefined : write(header, data);
      if (yamlSearch && !job.hasFoundYaml && yamlSearch.take(header, data)) {
        job.hasFoundYaml = true;
        pass.warn(
          `${name}: channel ${channel} holds YAML, which counts as data unless you add --config-channel ${channel}`,
        );
      }
      const isKept = position >= start && position < end && (!wanted || wanted.has(channel));
      position++;
      return isKept ? writeData(header, data) : undefined;
    },
    () => position >= end,
  );
  if (start < end && start > 0 && position <= start) {
    pass.warn(`${name}: --events starts at ${start}, but there are only ${position} records`);
  }
}
