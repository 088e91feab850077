import { basename } from 'node:path';
import { formatNumberList } from '../../common/format';
import { type Figure, timeAxis } from '../../draw/chart';
import type { Event } from '../../fcio';
import { isEvent, Tag } from '../../fcio/tag';
import type { OpenSource } from '../../io/source';
import { skipTo } from '../event-range';
import type { Pass } from '../pass';
import type { PlotOptions } from './plot';
import { defaultChannels, exactDate, waveformsOf } from './waveforms';

async function findEvent(pass: Pass, source: OpenSource, { event: n, recover }: PlotOptions): Promise<[Event, number]> {
  const canSeek = source.canSeek();
  const entries = pass.entriesOf(source, {});
  const { io } = entries;
  try {
    if (canSeek) await skipTo(entries, n, { recover, signal: pass.signal });
    for (let tag; (tag = entries.nextHeld() || (await pass.nextEntry(entries, source))) !== 0;) {
      if (isEvent(tag) && io.event_index === n) return [(io.event as Event).copy(), tag];
    }
    const count = entries.events;
    throw new Error(`${io.path} has no event ${n}: it has ${count > 0 ? `${count}, counted from 0` : 'none'}`);
  } finally {
    entries.close();
  }
}

export async function eventFigure(pass: Pass, source: OpenSource, options: PlotOptions): Promise<Figure> {
  const [event, tag] = await findEvent(pass, source, options);
  const { config, trace_list, eventnumber } = event;
  const { name } = source.identity;
  const place = `event ${options.event} of ${name}`;
  if (tag === Tag.EventHeader) throw new Error(`${place} is a header alone, with no samples`);
  const channels = options.channels ?? defaultChannels(event);
  const absent = channels.filter((channel) => !trace_list.includes(channel));
  const waveforms = waveformsOf(event, channels);
  if (waveforms.length === 0) {
    const traces = formatNumberList([...trace_list].sort((a, b) => a - b));
    throw new Error(
      `${place} has no samples${traces && absent.length > 0 ? ` of these channels; it has ${traces}` : ''}`,
    );
  }
  if (options.channels && absent.length > 0) pass.warn(`${place} lacks the channels ${formatNumberList(absent)}`);
  return {
    title: `${basename(name)}, event ${options.event} (number ${eventnumber}), ${exactDate(event.unix_time_utc_nsec)} UTC`,
    ...timeAxis(config.eventsamples, config.sampling_period_ns),
    yLabel: options.baseline ? 'ADC counts above baseline' : 'ADC counts',
    start: 0,
    curves: waveforms.map(({ channel, samples, baseline }) => ({
      label: `Ch ${channel}`,
      values: options.baseline ? samples.map((sample) => sample - baseline) : samples,
    })),
  };
}
