// The table with which info ends after several runs.
import type { StreamSummary, Summary } from '../../tasks/summarise/types';
import {
  counted,
  formatBytes,
  formatCount,
  formatDuration,
  formatPercent,
  formatRate,
  formatTable,
  nameRun,
  sumOf,
} from '../text';

const COLUMNS = [
  'file',
  'format',
  'run',
  'stream',
  'size',
  'records',
  'events',
  'run time',
  'rate',
  'dead',
  'damage',
] as const;

type Cells = Partial<Record<(typeof COLUMNS)[number], string>>;

const streamsOf = (summary: Summary): StreamSummary[] =>
  summary.format === 'rogue' ? [] : summary.streams.filter((stream) => stream.start_time !== undefined);

function sizeCells(summaries: readonly Summary[]): Cells {
  const rogue = summaries.filter((summary) => summary.format === 'rogue');
  const lost = sumOf(summaries, ({ damage }) => sumOf(damage, (error) => error.lost_bytes));
  const loss = summaries.every(({ complete }) => complete) ? `${formatBytes(lost)} lost` : 'not all read';
  return {
    size: formatBytes(sumOf(summaries, ({ bytes }) => bytes)),
    records: rogue.length > 0 ? formatCount(sumOf(rogue, ({ records }) => records)) : undefined,
    damage: summaries.some(({ damage }) => damage.length > 0) ? loss : 'none',
  };
}

function timeCells(streams: readonly StreamSummary[]): Cells {
  const run = sumOf(streams, (stream) => stream.run_time_sec);
  if (run === 0) return {};
  return {
    'run time': formatDuration(run),
    rate: formatRate(sumOf(streams, (stream) => (stream.rate_hz ?? 0) * stream.run_time_sec) / run),
    dead: formatPercent(sumOf(streams, (stream) => stream.dead_time_sec) / run),
  };
}

/** A run has a row for each stream with events. */
function rowsOf(summary: Summary): Cells[] {
  const streams = streamsOf(summary);
  const [first, ...others] = streams.map((stream) => ({
    stream: streams.length > 1 ? String(stream.streamid) : undefined,
    events: formatCount(stream.events),
    ...timeCells([stream]),
  }));
  const [run, events] = summary.format === 'rogue' ? [] : [summary.run_number?.toString(), '0'];
  return [
    { file: nameRun(summary), format: summary.format, run, ...sizeCells([summary]), ...(first ?? { events }) },
    ...others,
  ];
}

export function summaryTable(summaries: readonly Summary[], failed: readonly string[]): string {
  const streams = summaries.flatMap(streamsOf);
  // The streams of one file ran at the same time, so their times do not add up.
  const timesAddUp = summaries.every((summary) => streamsOf(summary).length <= 1);
  const rows: Cells[] = [
    ...summaries.flatMap(rowsOf),
    ...failed.map((file) => ({ file, damage: 'unreadable' })),
    {
      file: `total of ${counted(summaries.length, 'input')}`,
      ...sizeCells(summaries),
      events: streams.length > 0 ? formatCount(sumOf(streams, (stream) => stream.events)) : undefined,
      ...(timesAddUp && timeCells(streams)),
    },
  ];
  const columns = COLUMNS.filter((column) => rows.some((row) => row[column] !== undefined));
  return formatTable(2, [columns, ...rows.map((row) => columns.map((column) => row[column] ?? ''))]);
}
