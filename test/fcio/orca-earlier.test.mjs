// The ORCA packets from before 2025, which the reader shows as a Config and sparse events.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { fcio_open, FCIOWriter, Tags } from 'daqio/fcio';
import fc from 'fast-check';
import * as earlier from '../support/earlier-orca.mjs';
import { scratch } from '../support/files.mjs';
import { check, rowsOf } from '../support/runs.mjs';

const { earlierFile, listeners, oneCard } = earlier;

function eventsOf(source, options, seen = []) {
  const io = fcio_open(source, options);
  for (const event of io.events) {
    seen.push({
      streamid: io.config.streamid,
      timeoffset: [...event.timeoffset],
      deadregion: [...event.deadregion],
      timestamp: [...event.timestamp],
      list: [...event.trace_list],
      addresses: [...event.card_address],
      rows: Array.from(event.trace, (row, i) => [...event.theader.row(i), ...row]),
    });
  }
  return seen;
}

const withoutPackets = (expected) =>
  expected.map((event) => Object.fromEntries(Object.entries(event).filter(([key]) => key !== 'packets')));
const tracesIn = (events) =>
  events.flatMap(({ timestamp, list, rows }) => list.map((i, k) => [timestamp[0], i, rows[k]]));

const files = fc.record({
  events: fc.integer({ min: 1, max: 30 }),
  samples: fc.integer({ min: 2, max: 41 }),
  hasConfig: fc.boolean(),
  isLong: fc.boolean(),
  offsetWords: fc.constantFrom(5, 7),
  kind: fc.constantFrom({ decoder: 'adc', cards: oneCard }, { decoder: 'later', cards: listeners }),
});

test('every layout gives the events that were written, from a file, memory or gzip, at any block size', () => {
  const property = fc.property(files, fc.integer({ min: 1, max: 3000 }), ({ kind, ...options }, buffersize) => {
    const { bytes, expected } = earlierFile({ ...options, ...kind });
    for (const source of [scratch('run.orca', bytes), bytes, gzipSync(bytes)]) {
      assert.deepEqual(eventsOf(source, { buffersize, strict: true }), withoutPackets(expected));
    }
    const first = expected.filter(({ streamid }) => streamid === 1);
    assert.deepEqual(eventsOf(bytes, { streamid: 1 }), withoutPackets(first));
  });
  check(property, 25);
});

test('the Config and the times follow the rules of FCIO', () => {
  const io = fcio_open(earlierFile({ events: 5, samples: 8, gps: 50, cards: listeners }).bytes, { streamid: 2 });
  const { adcs, eventsamples, adcbits, sumlength, blprecision, gps, streamid, tracemap } = io.config;
  assert.deepEqual([adcs, eventsamples, adcbits, sumlength, blprecision, gps, streamid], [3, 8, 12, 3, 2, 50, 2]);
  assert.deepEqual([...tracemap], [0x4500000, 0x4500007, 0x4500017]);
  const last = Array.from(io.events, (event) => event.copy()).at(-1);
  assert.equal(last.unix_time_utc_nsec, 1652986643_000_002_012n);
  assert.deepEqual([last.dead_time_nsec[0], last.run_time_nsec[0]], [1000n, 2_000_000_008n]);
});

test('a trace of another length, or from an input that the Config lacks, brings a new Config', () => {
  const { bytes, expected } = earlierFile({ events: 1, samples: 8 });
  const [card] = earlier.tracesOf(oneCard, 1);
  const short = earlier.waveformPacket(card, 0, [1, 2, 3, 4], expected[0]);
  const stranger = earlier.waveformPacket({ ...card, input: 4 }, 1, [5, 6, 7, 8], expected[0]);
  const io = fcio_open(Buffer.concat([bytes, short, stranger]));
  const seen = [];
  while (io.get_record()) {
    seen.push(io.tag === Tags.Config ? [io.config.adcs, io.config.eventsamples] : [...io.event.card_channel].join());
  }
  assert.deepEqual(seen, ['5,2,1,0', [4, 2], '0', [5, 2], '4']);
  const unread = earlier.waveformPacket({ ...card, slot: 9 }, 0, [1, 2, 3, 4], expected[0]);
  assert.throws(() => eventsOf(Buffer.concat([bytes, unread])), { code: 'ERR_DAQ_CORRUPT', message: /slot 9/ });
});

test('scan and seek agree with the loop over many blocks, on any number of threads', () => {
  for (const [events, samples, hasConfig] of [
    [9000, 200, true],
    [9000, 200, false],
    [150, 20000, true],
  ]) {
    const { bytes, expected } = earlierFile({ events, samples, hasConfig, cards: listeners });
    const path = scratch('run.orca', bytes);
    const fields = ['eventnumber', 'trace_idx'];
    const traces = tracesIn(expected);
    for (const threads of [1, 3]) {
      const headers = rowsOf(path, { fields, threads }).map((row) => fields.map((name) => row[name]));
      assert.deepEqual(
        headers,
        traces.map(([n, i]) => [n, i]),
      );
      assert.deepEqual(
        rowsOf(path, { fields: ['wf_max'], threads }).map((row) => row.wf_max),
        traces.map(([, , row]) => Math.max(...row.slice(2))),
      );
    }
    const io = fcio_open(path);
    for (const n of [events - 1, 7, events >> 1]) {
      io.seek(n);
      assert.deepEqual([io.event.eventnumber, [...io.event.trace_list]], [n, expected[n].list]);
      assert.equal(io.config.streamid, expected[n].streamid);
    }
    io.close();
  }
});

test('a file that is truncated anywhere gives its whole traces, and says what is left', () => {
  const { start, expected } = earlierFile({ events: 2, samples: 6 });
  const packets = expected.flatMap((event) => event.packets);
  const bytes = Buffer.concat([start, ...packets]);
  for (let size = 1; start.length + size < bytes.length; size += 3) {
    const lost = [];
    const onDamage = ({ code, lost_bytes }) => lost.push([code, lost_bytes]);
    const events = eventsOf(scratch('part.orca', bytes.subarray(0, start.length + size)), { onDamage });
    const left = size % packets[0].length;
    assert.deepEqual(tracesIn(events), tracesIn(expected).slice(0, size / packets[0].length));
    assert.deepEqual(lost, left ? [['ERR_DAQ_TRUNCATED', left]] : []);
  }
});

test('a packet that lacks bytes is never given, and recovery loses only that trace', () => {
  const { start, expected } = earlierFile({ events: 6, samples: 100 });
  const data = Buffer.concat(expected.flatMap((event) => event.packets));
  const packetBytes = expected[0].packets[0].length;
  const all = tracesIn(expected);
  const holes = fc.tuple(fc.nat(data.length - 3 * packetBytes), fc.integer({ min: 1, max: 150 }));
  const property = fc.property(holes, ([at, count]) => {
    const path = scratch('hole.orca', Buffer.concat([start, data.subarray(0, at), data.subarray(at + count)]));
    const [first, last] = [Math.floor(at / packetBytes), Math.floor((at + count - 1) / packetBytes)];
    // A hole that also takes the next packet's start cannot be told from junk between two whole packets.
    fc.pre(first === last);
    const seen = [];
    assert.throws(() => eventsOf(path, {}, seen), { code: 'ERR_DAQ_CORRUPT' });
    assert.deepEqual(tracesIn(seen), all.slice(0, tracesIn(seen).length));
    const recovered = tracesIn(eventsOf(path, { recover: true, onDamage() {} }));
    assert.deepEqual(recovered, all.toSpliced(first, 1));
  });
  check(property, 150);
});

test('a writer turns one stream into plain FCIO', () => {
  const { bytes, expected } = earlierFile({ events: 7, samples: 10, cards: listeners });
  const [path, io] = [scratch('out.fcio'), fcio_open(bytes, { streamid: 1 })];
  const writer = new FCIOWriter(path);
  do writer.putRecord(io);
  while (io.get_record());
  writer.close();
  assert.equal(readFileSync(path).readInt32LE(0), -1000000001);
  assert.deepEqual(eventsOf(path, { strict: true }), withoutPackets(expected.filter(({ streamid }) => streamid === 1)));
});
