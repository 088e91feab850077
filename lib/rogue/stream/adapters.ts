// Adapters between the stream graph and Node's streams and iterables.
import { Readable, Writable } from 'node:stream';
import { setImmediate } from 'node:timers/promises';
import { misuse } from '../../common/arguments';
import { Flow } from './flow';
import { Frame } from './frame';
import type { FrameIterator } from './iteration';
import type { Master } from './master';

/** A frame, or bytes that become the payload of one on channel 0. */
export type FrameLike = Frame | ArrayBufferView;

// The sending loop lets the event loop run after this many frames. Otherwise a source that never waits would keep each
// Fifo from delivering to JavaScript.
const FRAMES_PER_TURN = 256;

function asFrame(item: unknown): Frame {
  if (item instanceof Frame) return item;
  if (ArrayBuffer.isView(item)) return Frame.from(item);
  throw misuse('each item', 'a Frame, a Buffer or a typed array', item);
}

export async function sendAll(
  master: Master,
  items: Iterable<FrameLike> | AsyncIterable<FrameLike>,
  signal: AbortSignal | undefined,
): Promise<void> {
  const isIterable = Symbol.iterator in Object(items) || Symbol.asyncIterator in Object(items);
  if (!isIterable || ArrayBuffer.isView(items)) throw misuse('items', 'an iterable of frames or Buffers', items);
  signal?.throwIfAborted();
  let stop = (): void => {};
  const flow = new Flow(master._vertex, 'stream', () => stop());
  const abort = (): void => flow.fail(signal?.reason);
  const sendEach = async (): Promise<void> => {
    let count = 0;
    for await (const item of items) {
      if (!flow.failure) await master.sendFrame(asFrame(item));
      if (flow.failure) return;
      if (++count % FRAMES_PER_TURN === 0) await setImmediate();
    }
  };
  signal?.addEventListener('abort', abort);
  // A failure ends the wait even while the source is silent.
  await new Promise<void>((resolve) => {
    stop = resolve;
    sendEach().then(resolve, (error: unknown) => flow.fail(error));
  });
  signal?.removeEventListener('abort', abort);
  if (flow.failure && items instanceof Readable) items.destroy();
  await flow.finish();
}

export function writableOf(master: Master): Writable {
  let flow: Flow | undefined;
  const start = (): Flow =>
    (flow ??= new Flow(master._vertex, 'stream', () => stream.destroy(flow?.failure?.error as Error)));
  let finished: Promise<void> | undefined;
  const finish = (): Promise<void> => (finished ??= start().finish());
  const send = async (item: unknown): Promise<void> => master.sendFrame(asFrame(item));
  const stream: Writable = new Writable({
    objectMode: true,
    write(item, _encoding, done) {
      start();
      send(item).then(() => done(), done);
    },
    final(done) {
      finish().then(() => done(), done);
    },
    destroy(error, done) {
      if (error) start().fail(error);
      finish().then(() => done(error), done);
    },
  });
  return stream;
}

export function readableOf(frames: FrameIterator, objectMode: boolean): Readable {
  const pushNext = async (stream: Readable): Promise<void> => {
    let next = await frames.next();
    // A byte stream treats an empty chunk as no data and would never ask again, so empty frames are skipped.
    while (!objectMode && next.value?.getPayload() === 0) next = await frames.next();
    stream.push(next.done ? null : objectMode ? next.value : next.value.bytes);
  };
  return new Readable({
    objectMode,
    read() {
      pushNext(this).catch((error: unknown) => this.destroy(error as Error));
    },
    destroy(error, done) {
      void frames.return();
      done(error);
    },
  });
}
