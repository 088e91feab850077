// Finds the event or the record that `daqio plot` is to draw.
import { basename } from 'node:path';
import { formatNumberList } from '../../common/format';
import type { OpenSource } from '../../io/source';
import { Tags } from '../../fcio';
import { ConfigChannels } from '../../rogue/config/channels';
import { defaultChannels, exactDate, waveformsOf } from '../../view/fcio/describe';
import { type Snapshot, Walk } from '../../view/fcio/snapshot';
import { bytesOfType, integersOf } from '../../view/integers';
import type { Figure } from '../../view/plot/figure';
import { timeAxis } from '../../view/time-axis';
import { reportDamage, tell, UsageError } from '../exit';
import * as fcio from '../fcio/reader';
import type { PlotOptions } from '../plot';
import { refuseRogueOptions } from '../rogue/options';
import * as rogue from '../rogue/reader';

function tooFew(name: string, noun: string, wanted: number, count: number): Error {
  return new Error(`${name} has no ${noun} ${wanted}: it has ${count > 0 ? `${count}, counted from 0` : 'none'}`);
}

async function findEvent(source: OpenSource, options: PlotOptions, signal: AbortSignal): Promise<Snapshot> {
  const io = fcio.openReader(source, options, { signal });
  try {
    await fcio.skipTo(io, source, options.event, options, signal);
    const walk = new Walk(io);
    for await (const tag of io.tags) if (walk.note(tag) && io.event_index === options.event) return walk.snapshot();
    fcio.judgeEnd(io, options);
    throw tooFew(io.path, 'event', options.event, io.event_index + 1);
  } finally {
    io.close();
  }
}

export async function eventFigure(source: OpenSource, options: PlotOptions, signal: AbortSignal): Promise<Figure> {
  const { name } = source.identity;
  refuseRogueOptions(options, name);
  if (options.type) throw new UsageError(`--type is for Rogue files, and ${name} is not one`);
  const snapshot = await findEvent(source, options, signal);
  const { event, config, index, tag } = snapshot;
  const place = `event ${index} of ${name}`;
  const channels = options.channels ?? defaultChannels(snapshot);
  const absent = channels.filter((channel) => !event.trace_list.includes(channel));
  const waveforms = waveformsOf(snapshot, channels);
  if (tag === Tags.EventHeader) throw new Error(`${place} is a header alone, with no samples`);
  if (waveforms.length === 0) {
    const traces = formatNumberList([...event.trace_list].sort((a, b) => a - b));
    throw new Error(
      `${place} has no samples${traces && absent.length > 0 ? ` of these channels; it has ${traces}` : ''}`,
    );
  }
  if (options.channels && absent.length > 0) tell(`warning: ${place} lacks the channels ${formatNumberList(absent)}`);
  return {
    title: `${basename(name)}, event ${index} (number ${event.eventnumber}), ${exactDate(event.unix_time_utc_nsec)} UTC`,
    ...timeAxis(config.eventsamples, config.sampling_period_ns),
    yLabel: options.baseline ? 'ADC counts above baseline' : 'ADC counts',
    start: 0,
    curves: waveforms.map(({ channel, samples, baseline }) => ({
      label: `Ch ${channel}`,
      values: options.baseline ? samples.map((sample) => sample - baseline) : samples,
    })),
  };
}

export async function recordFigure(source: OpenSource, options: PlotOptions, signal: AbortSignal): Promise<Figure> {
  const { name } = source.identity;
  const { event: wanted, type = 'uint16' } = options;
  if (options.channels || options.baseline)
    throw new UsageError(`--channels and --baseline are not for Rogue files, and ${name} is one`);
  const reader = rogue.openReader(source, options);
  const configs = new ConfigChannels(name, options.configChannel, reportDamage);
  let count = 0;
  try {
    for await (const [header, payload] of reader.records({ signal })) {
      if (configs.take(header, payload) || count++ < wanted) continue;
      const [values, rest] = [integersOf(payload, type), payload.length % bytesOfType(type)];
      const place = `record ${wanted} of ${name}`;
      if (values.length === 0) throw new Error(`${place} has ${rest} bytes, too few for one ${type}`);
      if (rest > 0) tell(`warning: the last ${rest} of the ${payload.length} bytes of ${place} make no ${type}`);
      const title = `${basename(name)}, record ${wanted}${header.error ? `, with error ${header.error}` : ''}`;
      return {
        title,
        xLabel: 'Index',
        yLabel: type,
        start: 0,
        step: 1,
        curves: [{ label: `Ch ${header.channel}`, values }],
      };
    }
    throw tooFew(name, 'data record', wanted, count);
  } finally {
    rogue.closeReader(reader, source);
  }
}
