// Opens an input and reads up to its first Config.
import { OpenSource } from '../../common/source';
import { native } from '../../native';
import type { SourceSettings } from '../../native/io';
import { Entry, Tag } from '../table';
import type { PassListener } from './cursor';
import { type Feed, MemoryFeed, SourceFeed } from './feed';
import { type FCIOOptions, missingStream } from './options';
import { Reading } from './reading';

type Input = string | Uint8Array | OpenSource;

function settingsOf({ compression, timeout, buffersize }: FCIOOptions): SourceSettings {
  return { compression, timeout, blockBytes: buffersize || undefined };
}

function mustBeOpened(input: Input, { compression }: FCIOOptions): input is string | Uint8Array {
  if (!(input instanceof Uint8Array)) return typeof input === 'string';
  return compression === 'auto' ? native.isCompressed(input) : compression !== 'none';
}

function feedOf(input: Input, options: FCIOOptions): Feed {
  return input instanceof OpenSource ? new SourceFeed(input, options) : new MemoryFeed(input as Uint8Array, options);
}

/** A reading that stands before the first record. */
export function startReading(input: Input, options: FCIOOptions): Reading {
  const opened = mustBeOpened(input, options) ? OpenSource.open(input, settingsOf(options)) : input;
  return new Reading(feedOf(opened, options), options);
}

export async function startReadingAsync(input: Input, options: FCIOOptions): Promise<Reading> {
  const { signal } = options;
  const opened = mustBeOpened(input, options) ? await OpenSource.openAsync(input, settingsOf(options), signal) : input;
  return new Reading(feedOf(opened, options), options);
}

export function readToConfig(reading: Reading): Reading {
  const opening = new Opening(reading);
  try {
    while (opening.goesOnAfter(reading.advance()));
  } catch (error) {
    opening.fail(error);
  }
  return reading;
}

export async function readToConfigAsync(reading: Reading): Promise<Reading> {
  const opening = new Opening(reading);
  try {
    while (opening.goesOnAfter(await reading.advanceAsync(reading, reading.options.signal)));
  } catch (error) {
    opening.fail(error);
  }
  return reading;
}

class Opening {
  private readonly otherStreams: Set<number> = new Set();

  constructor(private readonly reading: Reading) {
    const noteStream: PassListener = (_, block, at) => this.otherStreams.add(block.table[at + Entry.Stream]);
    reading.cursor.onPass = noteStream;
  }

  goesOnAfter(tag: number): boolean {
    const { cursor, options, timedOut } = this.reading;
    const { name } = cursor.feed;
    if (tag !== 0 && tag !== Tag.Config) {
      cursor.lead.pass(cursor.block, cursor.at, true);
      return true;
    }
    cursor.onPass = undefined;
    if (tag === Tag.Config) return false;
    if (timedOut) {
      const message = `${name}: no Config came before the timeout (ETIMEDOUT)`;
      throw Object.assign(new Error(message), { code: 'ETIMEDOUT', path: name });
    }
    this.otherStreams.delete(0);
    if (options.streamid !== undefined) throw missingStream(name, options.streamid, this.otherStreams);
    return false;
  }

  fail(error: unknown): never {
    this.reading.cursor.feed.handle.close();
    throw error;
  }
}
