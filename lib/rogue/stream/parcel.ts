// The entries of a parcel, as native/rogue/stream/parcel.h describes them.
import { ParcelKind } from '../../native/stream';
import type { Frame } from './frame';
import { vertexOf } from './hub';
import { emitLog } from './logging';
import type { Held } from './turns';

/** An entry of a parcel that is not a frame, such as a log message or a failure. */
export interface Notice {
  kind: ParcelKind;
  target: number;
  /** Holds the entry's payload. */
  frame: Frame;
  problem: Error | undefined;
}

/** Handles the notices that need no knowledge of the thread that they came from. */
export function takeNotice({ kind, target, frame, problem }: Notice): Held {
  if (kind === ParcelKind.Failure) throw problem;
  if (kind === ParcelKind.Crowded) {
    const fifo = vertexOf(target);
    return fifo?.isOnLoop ? undefined : fifo?.hooks.drain?.();
  }
  const text = frame.bytes.toString();
  if (kind === ParcelKind.Warning) return void process.emitWarning(text, 'DaqWarning');
  const cut = text.lastIndexOf('\0');
  return void emitLog({ name: text.slice(0, cut), level: target, message: text.slice(cut + 1) });
}
