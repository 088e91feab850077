import { DaqError } from '../../errors';
import { Tags } from '../../fcio/constants';
import type { FCIO } from '../../fcio/reader/fcio';
import type { Config } from '../../fcio/records/config';
import { isEvent, Tag } from '../../fcio/table';
import { reportFailure } from '../exit';
import type { Report } from '../info';
import type { Input, InputOptions } from '../input';
import { formatBytes, formatCount, formatDuration, formatRanges, formatSection, listRows } from '../text';
import { type CardError, describeCardError } from './card-errors';
import { judgeEnd, openReader } from './reader';
import { describeConfig, formatTime } from './record-text';
import { StreamTally } from './tally';

type Row = [string, string];

interface StreamSummary {
  streamid: number;
  /** The first of `configs`. */
  config: Config | undefined;
  configs: number;
  events: number;
  channels: number[];
  start_time: string | undefined;
  duration_sec: number;
  rate_hz: number | null;
  run_time_sec: number;
  dead_time_sec: number;
  dead_fraction: number | null;
  bad_statuses: number;
  card_errors: CardError[];
}

function tallyRecords(io: FCIO, records: Record<string, number>, streams: Map<number, StreamTally>): void {
  const cursor = io.cursor();
  for (const tag of io.tags) {
    const { id, event, recevent, status } = cursor.stream;
    const tally = streams.get(id) ?? (streams.set(id, new StreamTally()).get(id) as StreamTally);
    const name = Tags.str(tag);
    records[name] = (records[name] ?? 0) + 1;
    if (isEvent(tag) && event) tally.addEvent(event, tag);
    else if (tag === Tag.RecEvent && recevent) tally.addRecEvent(recevent);
    else if (tag === Tag.Status && status) tally.cardErrors.add(status, io.offset);
    else if (tag === Tag.Config) tally.addConfig(io.config);
  }
}

function summarise([id, tally]: [number, StreamTally]): StreamSummary {
  const { config, configs, events, start, cardErrors } = tally;
  const [duration_sec, run_time_sec, dead_time_sec] = tally.times();
  return {
    streamid: id || (config?.streamid ?? 0),
    config,
    configs,
    events,
    channels: tally.channels(),
    start_time: start === undefined ? undefined : formatTime(start),
    duration_sec,
    rate_hz: duration_sec > 0 ? (events || tally.recevents) / duration_sec : null,
    run_time_sec,
    dead_time_sec,
    dead_fraction: run_time_sec > 0 ? dead_time_sec / run_time_sec : null,
    bad_statuses: cardErrors.badStatuses,
    card_errors: cardErrors.cards,
  };
}

function streamRows(stream: StreamSummary): Row[] {
  const { config, configs, channels, rate_hz, dead_fraction, bad_statuses, card_errors } = stream;
  if (!config) return [['config', 'none']];
  const errors = card_errors.map(describeCardError);
  if (bad_statuses > 0) errors.unshift(`${formatCount(bad_statuses)} Status records report errors`);
  const share =
    dead_fraction === null
      ? ''
      : ` (${Number((100 * dead_fraction).toPrecision(3))}% of ${formatDuration(stream.run_time_sec)})`;
  return [
    ['stream', String(stream.streamid)],
    ['config', `${describeConfig(config)}${configs > 1 ? ` (the first of ${formatCount(configs)})` : ''}`],
    ['cards', `${config.mastercards} master, ${config.triggercards} trigger, ${config.adccards} ADC`],
    ['events', formatCount(stream.events)],
    ['channels', channels.length > 0 ? `${channels.length} with data: ${formatRanges(channels)}` : 'none with data'],
    ['start', stream.start_time ?? 'unknown'],
    ['duration', formatDuration(stream.duration_sec)],
    ['rate', rate_hz === null ? 'unknown' : `${Number(rate_hz.toPrecision(4))} Hz`],
    ['dead time', `${formatDuration(stream.dead_time_sec)}${share}`],
    ...listRows('card errors', errors),
  ];
}

export function fcioReport({ source, format }: Input, options: InputOptions): Report {
  const io = openReader(source, options);
  const records: Record<string, number> = {};
  const tallies = new Map<number, StreamTally>();
  const fatal: DaqError[] = [];
  try {
    tallyRecords(io, records, tallies);
    judgeEnd(io, options);
  } catch (error) {
    // What came before the damage is still worth telling.
    if (!(error instanceof DaqError) || tallies.size === 0) throw error;
    reportFailure(error);
    fatal.push(error);
  } finally {
    io.close();
  }
  const { compression, size } = source.identity;
  const bytes = size ?? io.read_bytes() + io.skipped_bytes();
  const damage = [...io.damage, ...fatal];
  const streams = [...tallies].map(summarise);
  const counts = Object.entries(records).map(([name, count]) => `${formatCount(count)} ${name}`);
  const rows: Row[] = [
    ['format', `${format === 'orca' ? 'FCIO in ORCA' : 'FCIO'}${compression === 'none' ? '' : `, ${compression}`}`],
    ['size', `${formatBytes(bytes)}${compression === 'none' ? '' : ' decompressed'}`],
    ['records', counts.join(', ') || 'none'],
    ...streams.flatMap(streamRows),
    ...listRows(
      'damage',
      damage.map((error) => error.message.slice(error.path.length + 2)),
    ),
  ];
  // Most files have one stream, whose fields then stand at the top too.
  const top = streams.length === 1 ? streams[0] : { events: streams.reduce((sum, { events }) => sum + events, 0) };
  const json = { path: io.path, format, compression, bytes, records, ...top, streams, damage };
  return { json, text: formatSection(io.path, rows) };
}
