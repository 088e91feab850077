// Rewrites events with fewer traces or no samples. The Config stays, so traces keep their numbers, cards and dead time.
import type { Matrix } from '../../fcio/matrix';
import type { Event } from '../../fcio/records/event';
import type { EventBase } from '../../fcio/records/event-base';
import type { RecEvent } from '../../fcio/records/rec-event';
import { Tag } from '../../fcio/entries';
import { encodeEvent, encodeRecEvent } from '../../fcio/writer/encode-event';
import type { Encoder } from '../../fcio/writer/encoder';
import type { HeadValues } from '../../fcio/writer/values';

function headOf({ type, pulser, timeoffset, timestamp, deadregion }: EventBase): HeadValues {
  return { type, pulser, timeoffset, timestamp, deadregion };
}

/** An event with none of the channels stays, with no traces, because it may report a dead window. */
export function thinEvent(out: Encoder, event: Event, hasSamples: boolean, channels?: ReadonlySet<number>): void {
  const kept = [...event.trace_list.keys()].filter((i) => channels?.has(event.trace_list[i]) ?? true);
  const rows = (matrix: Matrix): Uint16Array[] => kept.map((i) => matrix.row(i));
  const values = {
    ...headOf(event),
    trace_list: kept.map((i) => event.trace_list[i]),
    theader: channels ? rows(event.theader) : event.theader,
    trace: hasSamples ? rows(event.trace) : undefined,
  };
  encodeEvent(out, hasSamples ? Tag.SparseEvent : Tag.EventHeader, values, event.config);
}

export function thinRecEvent(out: Encoder, recevent: RecEvent, channels: ReadonlySet<number>): void {
  const kept = recevent.pulses.filter(([trace]) => channels.has(trace));
  const joined = (part: 1 | 2 | 3): number[] => kept.flatMap((pulses) => [...pulses[part]]);
  const channel_pulses = recevent.channel_pulses.map((count, trace) => (channels.has(trace) ? count : 0));
  const values = { ...headOf(recevent), channel_pulses, flags: joined(1), times: joined(2), amplitudes: joined(3) };
  encodeRecEvent(out, values, recevent.config);
}
