import { Tags } from '../../fcio/constants';
import type { FCIO } from '../../fcio/reader/fcio';
import type { Config } from '../../fcio/records/config';
import type { EventBase } from '../../fcio/records/event-base';
import { isEvent, Tag } from '../../fcio/tag';

const SHOWN_TRACES = 8;

/** The current record, under the name by which the reader shows it. */
export function recordFields(io: FCIO): object {
  if (isEvent(io.tag)) return { event_index: io.event_index, event: io.event };
  const fields: Partial<Record<number, () => object>> = {
    [Tag.Config]: () => ({ config: io.config }),
    [Tag.Status]: () => ({ status: io.status }),
    [Tag.RecEvent]: () => ({ recevent: io.recevent }),
    [Tag.FSPConfig]: () => ({ fsp: { config: io.fsp?.config } }),
    [Tag.FSPEvent]: () => ({ fsp: { event: io.fsp?.event } }),
    [Tag.FSPStatus]: () => ({ fsp: { status: io.fsp?.status } }),
  };
  return fields[io.tag]?.() ?? {};
}

export function formatTime(nanoseconds: bigint): string {
  const fraction = ((nanoseconds % 1_000_000_000n) + 1_000_000_000n) % 1_000_000_000n;
  const second = new Date(Number((nanoseconds - fraction) / 1_000_000n)).toISOString().replace('.000Z', '');
  return `${second}.${String(fraction).padStart(9, '0')}Z`;
}

export function describeConfig(config: Config): string {
  const triggers = config.triggers > 0 ? ` and ${config.triggers} trigger` : '';
  const sampling = config.sampling_period_ns ? `, ${config.sampling_period_ns} ns a sample` : '';
  return `${config.adcs} ADC${triggers} channels x ${config.eventsamples} samples, ${config.adcbits} bits${sampling}`;
}

const describeHead = (event: EventBase): string =>
  `eventnumber ${event.eventnumber}  type ${event.type}  ${formatTime(event.unix_time_utc_nsec)}`;

function describeContent(io: FCIO): string {
  const { tag, event, recevent, status, fsp, event_index } = io;
  if (tag === Tag.Config) return `${describeConfig(io.config)}, stream ${io.config.streamid}`;
  if (tag === Tag.RecEvent && recevent) return `${describeHead(recevent)}  ${recevent.totalpulses} pulses`;
  if (tag === Tag.Status && status) {
    return `${status.status === 1 ? 'ok' : 'ERRORS'}  ${status.cards} cards  at ${status.fpga_time_sec.toFixed(6)} s`;
  }
  if (tag === Tag.FSPEvent && fsp?.event) {
    const fired = Object.entries(fsp.event.write_flags.trigger).flatMap(([name, isSet]) => (isSet ? [name] : []));
    return `${fsp.event.is_written ? 'written' : 'not written'}  ${fired.join(' ')}`;
  }
  if (tag === Tag.FSPStatus && fsp?.status) {
    return `${fsp.status.n_read_events} events read, ${fsp.status.n_written_events} written`;
  }
  if (!isEvent(tag) || !event) return Tags.str(tag) === 'Unknown' ? `tag ${tag}` : '';
  const shown = Array.from(
    event.trace_list.subarray(0, SHOWN_TRACES),
    (trace, i) => `${trace}:${event.fpga_energy[i]}`,
  );
  if (event.num_traces > SHOWN_TRACES) shown.push(`and ${event.num_traces - SHOWN_TRACES} more`);
  return `#${event_index}  ${describeHead(event)}  trace:energy ${shown.join(' ')}`;
}

/** The current record on one line, after its offset. */
export function describeRecord(io: FCIO): string {
  return `${String(io.offset).padStart(12)}  ${Tags.str(io.tag).padEnd(11)}  ${describeContent(io)}`.trimEnd();
}
