// Rewrites events with fewer traces, no samples or another dead window.
// The Config stays, so traces keep their numbers, cards and dead time.
import type { Matrix } from '../../fcio/matrix';
import type { Event } from '../../fcio/records/event';
import type { EventBase } from '../../fcio/records/event-base';
import type { RecEvent } from '../../fcio/records/rec-event';
import { Tag } from '../../fcio/entries';
import { encodeEvent, encodeRecEvent, type EventTag } from '../../fcio/writer/encode-event';
import type { Encoder } from '../../fcio/writer/encoder';
import type { HeadValues } from '../../fcio/writer/values';

function headOf({ type, pulser, timeoffset, timestamp, deadregion }: EventBase): HeadValues {
  return { type, pulser, timeoffset, timestamp, deadregion };
}

/** An event with none of the channels stays, with no traces, because it may report a dead window. */
export function rewriteEvent(
  out: Encoder,
  event: Event,
  tag: EventTag,
  channels?: ReadonlySet<number>,
  deadregion: Int32Array = event.deadregion,
): void {
  const kept = [...event.trace_list.keys()].filter((i) => channels?.has(event.trace_list[i]) ?? true);
  const rows = (matrix: Matrix): Matrix | Uint16Array[] => (channels ? kept.map((i) => matrix.row(i)) : matrix);
  const values = {
    ...headOf(event),
    deadregion,
    trace_list: kept.map((i) => event.trace_list[i]),
    theader: rows(event.theader),
    trace: tag === Tag.EventHeader ? undefined : rows(event.trace),
  };
  encodeEvent(out, tag === Tag.Event && channels ? Tag.SparseEvent : tag, values, event.config);
}

export function thinRecEvent(out: Encoder, recevent: RecEvent, channels: ReadonlySet<number>): void {
  const kept = recevent.pulses.filter(([trace]) => channels.has(trace));
  const joined = (part: 1 | 2 | 3): number[] => kept.flatMap((pulses) => [...pulses[part]]);
  const channel_pulses = recevent.channel_pulses.map((count, trace) => (channels.has(trace) ? count : 0));
  const values = { ...headOf(recevent), channel_pulses, flags: joined(1), times: joined(2), amplitudes: joined(3) };
  encodeRecEvent(out, values, recevent.config);
}
