// The results of summarise as text.
import { describeCardError } from '../../tasks/card-errors';
import type { ChannelSummary, FcioSummary, RogueSummary, StreamSummary, Summary } from '../../tasks/summarise/types';
import { reportDamage, reportFailure } from '../exit';
import type { ReportPrinter } from '../reports';
import {
  counted,
  describeConfig,
  describeDamage,
  formatBytes,
  formatCount,
  formatDuration,
  formatPercent,
  formatRanges,
  formatRate,
  formatSection,
  listRows,
  nameRun,
} from '../text';
import { summaryTable } from './summary-table';

type Row = [label: string, value: string];

function streamRows(stream: StreamSummary): Row[] {
  const { config, configs, channels, rate_hz, dead_fraction, bad_statuses, card_errors } = stream;
  if (!config) return [['config', 'none']];
  const errors = card_errors.map(describeCardError);
  if (bad_statuses > 0) errors.unshift(`${formatCount(bad_statuses)} Status records report errors`);
  const share =
    dead_fraction === null ? '' : ` (${formatPercent(dead_fraction)} of ${formatDuration(stream.run_time_sec)})`;
  const timeRows = (start: string): Row[] => [
    ['channels', channels.length > 0 ? `${channels.length} with data: ${formatRanges(channels)}` : 'none with data'],
    ['start', start],
    ['duration', formatDuration(stream.duration_sec)],
    ['rate', rate_hz === null ? 'unknown' : formatRate(rate_hz)],
    ['dead time', `${formatDuration(stream.dead_time_sec)}${share}`],
  ];
  return [
    ['stream', String(stream.streamid)],
    ['config', `${describeConfig(config)}${configs > 1 ? ` (the first of ${formatCount(configs)})` : ''}`],
    ['cards', `${config.mastercards} master, ${config.triggercards} trigger, ${config.adccards} ADC`],
    ['events', formatCount(stream.events)],
    ...(stream.start_time ? timeRows(stream.start_time) : []),
    ...listRows('card errors', errors),
  ];
}

function fcioRows({ run_number, records, streams }: FcioSummary): Row[] {
  const counts = Object.entries(records).map(([name, count]) => `${formatCount(count)} ${name}`);
  const run: Row[] = run_number === undefined ? [] : [['run', String(run_number)]];
  return [...run, ['records', counts.join(', ') || 'none'], ...streams.flatMap(streamRows)];
}

function channelRow({ channel, records, bytes, errors, min_size, max_size }: ChannelSummary): Row {
  const sizes = min_size === max_size ? formatBytes(min_size) : `${formatBytes(min_size)} to ${formatBytes(max_size)}`;
  const errored = errors > 0 ? `, ${formatCount(errors)} with an error` : '';
  return [`channel ${channel}`, `${counted(records, 'record')} of ${sizes}, ${formatBytes(bytes)} in all${errored}`];
}

function rogueRows({ records, errors, channels, config_channels, config_values }: RogueSummary): Row[] {
  const config = `${counted(config_values, 'value')} on channel ${formatRanges(config_channels)}`;
  return [
    ['records', formatCount(records)],
    ...channels.map(channelRow),
    ['errors', errors > 0 ? counted(errors, 'record') : 'none'],
    ['config', config_channels.length > 0 ? config : 'none'],
  ];
}

function text(summary: Summary): string {
  const isRogue = summary.format === 'rogue';
  const format = isRogue
    ? `Rogue${summary.legacy ? ' (legacy)' : ''}`
    : summary.format === 'orca'
      ? 'FCIO in ORCA'
      : 'FCIO';
  const isCompressed = summary.compression !== 'none';
  const damage = summary.damage.map((error) => describeDamage(error, summary));
  return formatSection(nameRun(summary), [
    ['format', isCompressed ? `${format}, ${summary.compression}` : format],
    ['size', `${formatBytes(summary.bytes)}${isCompressed ? ' decompressed' : ''}`],
    ...(isRogue ? rogueRows(summary) : fcioRows(summary)),
    ...listRows('damage', summary.complete ? damage : [...damage, 'reading ended there; --recover goes on']),
  ]);
}

function take({ damage, complete }: Summary): void {
  damage.forEach((error, i) => (complete || i < damage.length - 1 ? reportDamage(error) : reportFailure(error)));
}

export const summaryPrinter: ReportPrinter<Summary> = { take, text, table: summaryTable, separator: '\n' };
