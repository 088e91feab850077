import { Entry } from '../table';
import { copyOf } from './arrays';
import { type FrameLayout, type ItemType, LABEL_BYTES, type Path, type ScalarType } from './fsp-layout';
import { RecordView } from './record-view';

type Tree = Record<string, unknown>;

const READ_SCALAR: Record<ScalarType, (frame: Buffer, offset: number) => number | boolean> = {
  flag: (frame, offset) => frame[offset] !== 0,
  flag32: (frame, offset) => frame.readUInt32LE(offset) !== 0,
  u16: (frame, offset) => frame.readUInt16LE(offset),
  i32: (frame, offset) => frame.readInt32LE(offset),
  f32: (frame, offset) => frame.readFloatLE(offset),
  i64: (frame, offset) => Number(frame.readBigInt64LE(offset)),
  f64: (frame, offset) => frame.readDoubleLE(offset),
};

const READ_ARRAY: Record<ItemType, (frame: Buffer) => ArrayLike<unknown>> = {
  u16: (frame) => copyOf(Uint16Array, frame),
  i32: (frame) => copyOf(Int32Array, frame),
  f32: (frame) => copyOf(Float32Array, frame),
  label: (frame) =>
    Array.from({ length: frame.length / LABEL_BYTES }, (_, i) => {
      return frame.toString('utf8', i * LABEL_BYTES, (i + 1) * LABEL_BYTES).split('\0')[0];
    }),
};

/** A record of the software trigger. Its getters return copies, which stay valid with `reuse` too. */
export abstract class FSPRecord<Fields> extends RecordView {
  /** @internal The memory that holds the record. `frameStart` counts from its start. */
  memory(): Uint8Array {
    return this.block.bytes;
  }

  /** @internal Where the payload of the record's `index`th frame starts in `memory()`. */
  frameStart(index: number): number {
    return this.frameSize(index) === 0 ? 0 : this.word(Entry.Start) + this.word(Entry.Details + 2 * index);
  }

  /** @internal The size of that payload in bytes. A frame that older files lack has size 0. */
  frameSize(index: number): number {
    const word = Entry.Details + 2 * index;
    return word < this.word(Entry.Words) ? this.word(word + 1) : 0;
  }

  /** @internal What older files lack reads as zeros and empty arrays. */
  protected decoded(layout: readonly FrameLayout[]): Fields {
    return this.cached('decoded', () => {
      const fields: Tree = {};
      layout.forEach((rule, i) => {
        const word = Entry.Details + 2 * i;
        const frame = word < this.word(Entry.Words) ? this.frameAt(word) : Buffer.alloc(0);
        if ('scalars' in rule) {
          const whole = frame.length < rule.size ? Buffer.concat([frame, Buffer.alloc(rule.size)]) : frame;
          for (const { path, type, offset } of rule.scalars) put(fields, path, READ_SCALAR[type](whole, offset));
        } else {
          const items = READ_ARRAY[rule.item](frame);
          if (rule.count) put(fields, rule.count, items.length);
          put(fields, rule.path, items);
        }
      });
      return fields as Fields;
    });
  }
}

function put(tree: Tree, path: Path, value: unknown): void {
  for (let i = 0; i < path.length - 1; i++) tree = (tree[path[i]] ??= {}) as Tree;
  tree[path[path.length - 1]] = value;
}
