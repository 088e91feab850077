// Opens an input and reads up to its first Config.
import { OpenSource } from '../../io/source';
import { native } from '../../native';
import { Tag } from '../table';
import { type Feed, MemoryFeed, SourceFeed } from './feed';
import { type FCIOOptions, missingStream } from './options';
import { sourceSettingsOf } from './origin';
import { Reading } from './reading';

type Input = string | Uint8Array | OpenSource;

function mustBeOpened(input: Input, { compression }: FCIOOptions): input is string | Uint8Array {
  if (!(input instanceof Uint8Array)) return typeof input === 'string';
  return compression === 'auto' ? native.isCompressed(input) : compression !== 'none';
}

function feedOf(input: Input, opened: Input, options: FCIOOptions): Feed {
  if (!(opened instanceof OpenSource)) return new MemoryFeed(opened as Uint8Array, options);
  return new SourceFeed(opened, options, input instanceof OpenSource ? undefined : input);
}

/** Opens `input`, and returns a Reading that is positioned before the first record. */
export function startReading(input: Input, options: FCIOOptions): Reading {
  const opened = mustBeOpened(input, options) ? OpenSource.open(input, sourceSettingsOf(options)) : input;
  return new Reading(feedOf(input, opened, options), options);
}

export async function startReadingAsync(input: Input, options: FCIOOptions): Promise<Reading> {
  const { signal } = options;
  const opened = mustBeOpened(input, options)
    ? await OpenSource.openAsync(input, sourceSettingsOf(options), signal)
    : input;
  return new Reading(feedOf(input, opened, options), options);
}

export function readToConfig(reading: Reading): Reading {
  try {
    while (isBeforeConfig(reading, reading.advance()));
    return reading;
  } catch (error) {
    reading.cursor.feed.close();
    throw error;
  }
}

export async function readToConfigAsync(reading: Reading): Promise<Reading> {
  try {
    while (isBeforeConfig(reading, await reading.advanceAsync(reading, reading.options.signal)));
    return reading;
  } catch (error) {
    reading.cursor.feed.close();
    throw error;
  }
}

function isBeforeConfig({ cursor, options, timedOut }: Reading, tag: number): boolean {
  const { name } = cursor.feed;
  if (tag === Tag.Config) return false;
  if (tag !== 0) {
    cursor.lead.pass(cursor.block, cursor.at, true);
    return true;
  }
  if (timedOut) {
    const message = `${name}: no Config came before the timeout (ETIMEDOUT)`;
    throw Object.assign(new Error(message), { code: 'ETIMEDOUT', path: name });
  }
  if (options.streamid !== undefined) throw missingStream(name, options.streamid, cursor.foreignStreams);
  return false;
}
