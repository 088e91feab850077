// This folder makes up runs. clock.ts gives the trigger times and dead windows, detectors.ts the amplitudes and pulse
// shapes, and traces.ts turns those into samples with noise. housekeeping.ts has the records that are not events.
import { checkBoolean, checkChoice, checkInteger, checkOptions, misuse } from '../../common/arguments';
import { openOutput } from '../../io/output';
import { checkPeer, type Peer } from '../../io/peer';
import { Limits } from '../constants';
import { toConfig } from '../writer/encode-config';
import { REPRODUCIBLE, type WriterOptions } from '../writer/options';
import type { ConfigValues } from '../writer/values';
import { FCIOWriter } from '../writer/writer';
import { Clock, ENABLED_AT_TICKS, secondsAndTicks, START_SECONDS, TICKS_PER_SECOND } from './clock';
import { DETECTORS } from './detectors';
import { statusAt, triggerConfig, triggerDecision, triggerStatus } from './housekeeping';
import { Random } from './random';
import { TraceMaker } from './traces';

/** The options of `simulate`. */
export interface SimulateOptions extends Pick<WriterOptions, 'compression' | 'timeout' | 'overwrite'> {
  /** Germanium detectors with a Th-228 source at 8 counts for each keV (the default), or photomultipliers. */
  kind?: 'germanium' | 'pmt';
  /** The default is 1000. */
  events?: number;
  /** The default is 6 for germanium, and 24 for photomultipliers. */
  channels?: number;
  /** Of a trace. The default is 1836 for germanium, and 128 for photomultipliers. */
  samples?: number;
  /** Events in a second. The default is 500 for germanium, and 2000 for photomultipliers. */
  rate?: number;
  /** The share of the time in which the trigger is dead, from 0 to 0.9. The default is 0.02. */
  deadFraction?: number;
  /** Writes only the traces that have a pulse, as SparseEvents. */
  sparse?: boolean;
  /** Adds the records of the software trigger. */
  fsp?: boolean;
  /** The Config's `streamid`. The default is 1. */
  streamid?: number;
  /** The same seed gives the same bytes. The default is 1. */
  seed?: number;
  /** Gives the file its name only when it is on the disk. */
  sync?: boolean;
}

/** What a simulated run holds, as of its last event. */
export interface SimulatedRun {
  /** The number of events. */
  events: number;
  /** The run time at the last event. */
  run_time_nsec: bigint;
  /** The dead time at the last event. */
  dead_time_nsec: bigint;
}

const OWN_OPTIONS = [
  'kind',
  'events',
  'channels',
  'samples',
  'rate',
  'deadFraction',
  'sparse',
  'fsp',
  'streamid',
  'seed',
] as const;
type Settings = Required<Pick<SimulateOptions, (typeof OWN_OPTIONS)[number]>>;

const FIRST_CARD_ADDRESS = 0x1100;
const MOST_CARDS = 256;

function checkWithin(name: string, value: unknown, min: number, max: number): number {
  if (typeof value === 'number' && value >= min && value <= max) return value;
  throw misuse(name, `a number from ${min} to ${max}`, value, typeof value === 'number' ? RangeError : TypeError);
}

function checkSettings(options: SimulateOptions): Settings {
  checkOptions(options, [...OWN_OPTIONS, 'compression', 'timeout', 'overwrite', 'sync']);
  const kind = checkChoice('kind', options.kind ?? 'germanium', ['germanium', 'pmt']);
  const { defaults } = DETECTORS[kind];
  return {
    kind,
    events: checkInteger('events', options.events ?? 1000, 0, 2 ** 31 - 1),
    channels: checkInteger('channels', options.channels ?? defaults.channels, 1, Limits.MaxChannels),
    samples: checkInteger('samples', options.samples ?? defaults.samples, 1, Limits.MaxSamples),
    rate: checkWithin('rate', options.rate ?? defaults.rate, 0.01, 1e7),
    deadFraction: checkWithin('deadFraction', options.deadFraction ?? 0.02, 0, 0.9),
    sparse: checkBoolean('sparse', options.sparse ?? false),
    fsp: checkBoolean('fsp', options.fsp ?? false),
    streamid: checkInteger('streamid', options.streamid ?? 1, 0, 2 ** 31 - 1),
    seed: checkInteger('seed', options.seed ?? 1, 0, 2 ** 32 - 1),
  };
}

function configOf({ kind, channels, samples, streamid }: Settings): ConfigValues {
  const { channelsPerCard, firmware } = DETECTORS[kind];
  const addressOf = (trace: number): number => FIRST_CARD_ADDRESS + Math.floor(trace / channelsPerCard);
  return toConfig({
    ...firmware(samples),
    adcs: channels,
    eventsamples: samples,
    mastercards: 1,
    adccards: Math.ceil(channels / channelsPerCard),
    streamid,
    tracemap: Array.from({ length: channels }, (_, trace) => (addressOf(trace) << 16) | (trace % channelsPerCard)),
  });
}

function* writeRun(writer: FCIOWriter, config: ConfigValues, settings: Settings): Generator<void, SimulatedRun> {
  const { channels, events, fsp, sparse } = settings;
  const random = new Random(settings.seed);
  const clock = new Clock(settings.rate, settings.deadFraction, random);
  const maker = new TraceMaker(
    DETECTORS[settings.kind],
    channels,
    settings.samples,
    random,
    new Random(~settings.seed),
  );
  const all = Array.from({ length: channels }, (_, trace) => trace);
  const timeoffset = Int32Array.of(START_SECONDS, 0, START_SECONDS, 0, 0, 0, 500_000, 0, 0, 0);
  let second = 1;
  const writeStatus = (soFar: number): void => {
    writer.putStatus(statusAt(second, soFar, Math.min(1 + (config.adccards ?? 0), MOST_CARDS), random));
    if (fsp) writer.putFSPStatus(triggerStatus(second, soFar));
    second++;
  };
  if (fsp) writer.putFSPConfig(triggerConfig(channels));
  writer.putConfig(config);
  for (let number = 0; number < events; number++) {
    clock.advance();
    while (second * TICKS_PER_SECOND <= clock.now) writeStatus(number);
    const hits = maker.hits();
    const trace_list = sparse ? [...hits.keys()].sort((a, b) => a - b) : all;
    const timestamp = [number, ...secondsAndTicks(clock.now), TICKS_PER_SECOND - 1, 1];
    const { trace, theader } = maker.rows(trace_list, hits);
    const event = { timeoffset, timestamp, deadregion: clock.deadregion(channels), trace_list, trace, theader };
    if (fsp) writer.putFSPEvent(triggerDecision(hits));
    if (sparse) writer.putSparseEvent(event);
    else writer.putEvent(event);
    yield;
  }
  writeStatus(events);
  const run_time_nsec = 4n * BigInt(clock.now - ENABLED_AT_TICKS);
  return { events, run_time_nsec, dead_time_nsec: 4n * BigInt(clock.deadTicks) };
}

/** @internal `simulate`, with a pause after each event. Ending the generator early leaves no new file. */
export function* simulating(peer: Peer, options: SimulateOptions): Generator<void, SimulatedRun> {
  const settings = checkSettings(options);
  const config = configOf(settings);
  const { compression, timeout } = options;
  const output = openOutput(checkPeer('peer', peer), {
    overwrite: checkBoolean('overwrite', options.overwrite ?? true),
    sync: checkBoolean('sync', options.sync ?? false),
  });
  try {
    const writer = new FCIOWriter(output.peer, {
      compression,
      timeout,
      overwrite: output.overwrite,
      buffered: true,
      [REPRODUCIBLE]: true,
    });
    let run: SimulatedRun;
    try {
      run = yield* writeRun(writer, config, settings);
    } finally {
      writer.close();
    }
    output.commit();
    return run;
  } catch (error) {
    throw output.explain(error);
  } finally {
    output.discard();
  }
}

/**
 * Writes a seeded, made-up run with dead time and a Status for each second. Germanium pulses have noise, varied rise
 * times, and a decay constant of 80 to 96 µs. A file gets its name only when it is whole.
 */
export function simulate(peer: Peer, options: SimulateOptions = {}): SimulatedRun {
  const steps = simulating(peer, options);
  for (;;) {
    const { done, value } = steps.next();
    if (done) return value;
  }
}
