// The entries of a parcel, as native/rogue/stream/parcel.h describes them.
import type { Frame } from './frame';
import { vertexOf } from './hub';
import { emitLog } from './logging';
import type { Held } from './turns';

export const ENTRY_BYTES = 16;

/** The first two carry frames. Those after `Failure` concern the owner of the thread that sent them. */
export enum Kind {
  Frame,
  Original,
  Log,
  Warning,
  Crowded,
  Failure,
  Damage,
  Taken,
  Mark,
  Context,
  End,
}

/** An entry that is no frame to send. */
export interface Notice {
  kind: Kind;
  target: number;
  /** Holds the entry's payload. */
  frame: Frame;
  problem: Error | undefined;
}

/** Acts on the notices that mean the same from any thread. */
export function takeNotice({ kind, target, frame, problem }: Notice): Held {
  if (kind === Kind.Failure) throw problem;
  if (kind === Kind.Crowded) {
    const fifo = vertexOf(target);
    return fifo?.isOnLoop ? undefined : fifo?.hooks.drain?.();
  }
  const text = frame.bytes.toString();
  if (kind === Kind.Warning) return void process.emitWarning(text, 'DaqWarning');
  const cut = text.lastIndexOf('\0');
  return void emitLog({ name: text.slice(0, cut), level: target, message: text.slice(cut + 1) });
}
