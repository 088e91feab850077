import { DaqError } from '../../errors';
import { isDict, type ConfigValue } from '../../rogue/config/values';
import { reportFailure } from '../exit';
import type { Report } from '../info';
import type { Input, InputOptions } from '../input';
import { formatBytes, formatCount, formatRanges, formatSection, listRows } from '../text';
import { ConfigChannels } from '../../rogue/config/channels';
import { reportDamage } from '../exit';
import type { RogueOptions } from './options';
import { closeReader, openReader } from './reader';

interface ChannelSummary {
  channel: number;
  records: number;
  /** Of the payloads. */
  bytes: number;
  /** The records whose error is not 0. */
  errors: number;
  min_size: number;
  max_size: number;
}

function countValues(value: ConfigValue): number {
  return isDict(value) ? Object.values(value).reduce((sum: number, child) => sum + countValues(child), 0) : 1;
}

const counted = (count: number, noun: string): string => `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`;

function describeChannel({ records, bytes, errors, min_size, max_size }: ChannelSummary): string {
  const sizes = min_size === max_size ? formatBytes(min_size) : `${formatBytes(min_size)} to ${formatBytes(max_size)}`;
  const errored = errors > 0 ? `, ${formatCount(errors)} with an error` : '';
  return `${counted(records, 'record')} of ${sizes}, ${formatBytes(bytes)} in all${errored}`;
}

export function rogueReport({ source }: Input, options: InputOptions & RogueOptions): Report {
  const reader = openReader(source, options);
  const { path } = reader;
  const configs = new ConfigChannels(path, options.configChannel, reportDamage);
  const byChannel = Array<ChannelSummary | undefined>(256).fill(undefined);
  const fatal: DaqError[] = [];
  try {
    for (const [header, data] of reader.records()) {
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
      configs.take(header, data);
    }
  } catch (error) {
    // What came before the damage is still worth telling.
    if (!(error instanceof DaqError) || reader.totCount === 0) throw error;
    reportFailure(error);
    fatal.push(error);
  } finally {
    closeReader(reader, source);
  }
  const channels = byChannel.filter((tally) => tally !== undefined);
  const total = (field: keyof ChannelSummary): number => channels.reduce((sum, tally) => sum + tally[field], 0);
  const [records, errors] = [total('records'), total('errors')];
  const { compression, size } = source.identity;
  const bytes = size ?? reader.damage.reduce((sum, loss) => sum + loss.lost_bytes, total('bytes') + 8 * records);
  const damage = [...reader.damage, ...configs.damage, ...fatal].sort((a, b) => a.offset - b.offset);
  const config_channels = configs.channels;
  const values = `${counted(countValues(configs.config), 'value')} on channel ${formatRanges(config_channels)}`;
  const text = formatSection(path, [
    ['format', `Rogue${compression === 'none' ? '' : `, ${compression}`}`],
    ['size', `${formatBytes(bytes)}${compression === 'none' ? '' : ' decompressed'}`],
    ['records', formatCount(records)],
    ...channels.map((tally) => [`channel ${tally.channel}`, describeChannel(tally)] as const),
    ['errors', errors > 0 ? counted(errors, 'record') : 'none'],
    ['config', config_channels.length > 0 ? values : 'none'],
    ...listRows(
      'damage',
      damage.map((error) => error.message.slice(error.path.length + 2)),
    ),
  ]);
  return {
    json: { path, format: 'rogue', compression, bytes, records, errors, channels, config_channels, damage },
    text,
  };
}
