import { DaqError } from '../../errors';
import type { RunInput } from '../../io/inputs';
import type { OpenSource } from '../../io/source';
import { ConfigChannels } from '../../rogue/config/channels';
import { type ConfigValue, isDict } from '../../rogue/config/values';
import type { Pass } from '../pass';
import type { ChannelSummary, RogueSummary } from './types';

function countValues(value: ConfigValue): number {
  return isDict(value) ? Object.values(value).reduce((sum: number, child) => sum + countValues(child), 0) : 1;
}

export async function summariseRogue(
  pass: Pass,
  source: OpenSource,
  run: readonly RunInput[],
  configChannel: number | 'none' | undefined,
): Promise<RogueSummary> {
  const { name, compression, size: fileSize } = source.identity;
  let currentPath = name;
  // The config spans the segments, while a fault in it belongs to one of them.
  const configs = new ConfigChannels(name, configChannel, ({ code, offset, message, lost_bytes }) => {
    const cause = message.slice(`${name}: at byte ${offset}: `.length);
    pass.damage.report(new DaqError(code, currentPath, offset, cause, lost_bytes));
  });
  const byChannel = Array<ChannelSummary | undefined>(256).fill(undefined);
  let complete = true;
  try {
    await pass.readRecords(source, run, (header, data, path) => {
      const { channel, size } = header;
      const tally = (byChannel[channel] ??= {
        channel,
        records: 0,
        bytes: 0,
        errors: 0,
        min_size: size,
        max_size: size,
      });
      tally.records++;
      tally.bytes += size;
      if (header.error !== 0) tally.errors++;
      if (size < tally.min_size) tally.min_size = size;
      if (size > tally.max_size) tally.max_size = size;
      currentPath = path;
      configs.take(header, data);
      return undefined;
    });
  } catch (error) {
    // What came before the damage is still worth telling.
    if (!(error instanceof DaqError) || !byChannel.some(Boolean)) throw error;
    pass.damage.report(error);
    complete = false;
  }
  const channels = byChannel.filter((tally) => tally !== undefined);
  const total = (field: keyof ChannelSummary): number => channels.reduce((sum, tally) => sum + tally[field], 0);
  const damage = pass.damage.entries;
  const legacy = false;
  const recordBytes = total('bytes') + (legacy ? 4 : 8) * total('records');
  return {
    path: name,
    format: 'rogue',
    legacy,
    segments: run.length > 1 ? (run as string[]) : undefined,
    compression,
    bytes: (run.length === 1 && fileSize) || damage.reduce((sum, loss) => sum + loss.lost_bytes, recordBytes),
    records: total('records'),
    errors: total('errors'),
    channels,
    config_channels: configs.channels,
    config_values: countValues(configs.config),
    complete,
    damage,
  };
}
