// The HDF5 library, as the package h5wasm has it.
import { loadOptional } from '../optional';

/** How the items of a dataset are stored. */
export interface ItemType {
  kind: 'signed' | 'unsigned' | 'float' | 'text';
  bytes: number;
}

/** The calls that we use. Its own wrapper ignores their failures. */
interface Calls {
  H5F_ACC_TRUNC: number;
  H5F_ACC_RDWR: number;
  H5F_LIBVER_EARLIEST: number;
  H5F_LIBVER_V18: number;
  HEAPU8: Uint8Array;
  _malloc(bytes: number): number;
  _free(pointer: number): void;
  activate_throwing_error_handler(): number;
  open(path: string, mode: number, tracksOrder: boolean, oldest: number, newest: number): bigint;
  close_file(file: bigint): number;
  create_group(file: bigint, path: string, tracksOrder: boolean): number;
  create_dataset(file: bigint, path: string, pointer: bigint, layout: object): number;
  create_vlen_str_dataset(file: bigint, path: string, texts: string[], layout: object): number;
  create_vlen_str_attribute(file: bigint, path: string, name: string, texts: string[], layout: object): number;
  resize_dataset(file: bigint, path: string, shape: bigint[]): number;
  create_object_reference(file: bigint, path: string): ArrayLike<number>;
}

const TYPE_CLASSES = { signed: 0, unsigned: 0, float: 1, text: 3 } as const;
const [ASCII, UTF8] = [0, 1];
const DEFLATE = 1;
const UNLIMITED = 2n ** 64n - 1n;
const TEXT = { type: TYPE_CLASSES.text, size: 4, vlen: true, shape: [] };

function typeOf({ kind, bytes }: ItemType): object {
  return { type: TYPE_CLASSES[kind], size: bytes, signed: kind === 'signed', cset: ASCII };
}

/** A file that the library has open. Every call throws if it fails. */
export class Hdf5File {
  constructor(
    private readonly calls: Calls,
    private readonly id: bigint,
  ) {}

  createGroup(path: string): void {
    this.calls.create_group(this.id, path, false);
  }

  setAttribute(path: string, name: string, text: string): void {
    this.calls.create_vlen_str_attribute(this.id, path, name, [text], { ...TEXT, cset: ASCII });
  }

  createText(path: string, text: string): void {
    this.calls.create_vlen_str_dataset(this.id, path, [text], { ...TEXT, cset: UTF8 });
  }

  createScalar(path: string, type: ItemType, bytes: Uint8Array): void {
    const { calls } = this;
    const pointer = calls._malloc(bytes.length);
    try {
      calls.HEAPU8.set(bytes, pointer);
      calls.create_dataset(this.id, path, BigInt(pointer), { ...typeOf(type), shape: [] });
    } finally {
      calls._free(pointer);
    }
  }

  /** A dataset that can grow and has no chunks yet. Returns the address of its header. */
  createChunked(path: string, type: ItemType, shape: number[], chunk: number[], filterWords: number): number {
    const { calls, id } = this;
    const rest = shape.slice(1).map(BigInt);
    const filter = filterWords ? { compression: DEFLATE, compression_opts: Array(filterWords).fill(0) } : {};
    const extent = { shape: [0n, ...rest], maxshape: [UNLIMITED, ...rest.map((n) => n || UNLIMITED)] };
    calls.create_dataset(id, path, 0n, { ...typeOf(type), ...extent, chunks: chunk.map(BigInt), ...filter });
    calls.resize_dataset(id, path, shape.map(BigInt));
    return Buffer.from(Array.from(calls.create_object_reference(id, path))).readUIntLE(0, 6);
  }
}

export class Hdf5Library {
  private constructor(private readonly calls: Calls) {}

  static async load(): Promise<Hdf5Library> {
    // Not a literal, so that the types of an optional package are not needed.
    const entry: string = 'h5wasm/node';
    const { ready } = await loadOptional('h5wasm', 'LH5', () => import(entry) as Promise<{ ready: Promise<Calls> }>);
    return new Hdf5Library(await ready);
  }

  /** Opens the file for `work`, in the oldest format, which every reader knows. */
  edit<T>(path: string, mode: 'create' | 'extend', work: (file: Hdf5File) => T): T {
    const { calls } = this;
    const access = mode === 'create' ? calls.H5F_ACC_TRUNC : calls.H5F_ACC_RDWR;
    calls.activate_throwing_error_handler();
    const id = calls.open(path, access, false, calls.H5F_LIBVER_EARLIEST, calls.H5F_LIBVER_V18);
    // After a failure the thread is ended, and that closes the file.
    const result = work(new Hdf5File(calls, id));
    calls.close_file(id);
    return result;
  }
}
