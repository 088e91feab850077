import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { daqio, scratch } from '../support/files.mjs';
import { batch, configRecord, record, rogueFile } from '../support/rogue.mjs';

const records = [
  configRecord('root: {Gain: 1, Dna: 0x20000000000001, Hot: .inf, Note: "\\e[2J\\x9b"}'),
  record('hello\x1b[2J and more than a line', { flags: 0x1234 }),
  configRecord('root.Gain: 2'),
  record(Buffer.alloc(300, 0xff), { channel: 7, error: 1 }),
  record('x'),
];
const path = rogueFile(records);

function run(args, status = 0, options = {}) {
  const result = daqio(args, options);
  assert.equal(result.status, status, result.stderr);
  return result;
}

test('info counts records, bytes and errors by channel, from a file or a compressed pipe', () => {
  const json = JSON.parse(run(['info', '--json', '-'], 0, { input: gzipSync(readFileSync(path)) }).stdout);
  assert.deepEqual(
    [json.format, json.bytes, json.records, json.errors, json.config_channels],
    ['rogue', readFileSync(path).length, 5, 1, [1]],
  );
  assert.deepEqual(json.channels[0], { channel: 0, records: 2, bytes: 31, errors: 0, min_size: 1, max_size: 30 });
  const { stdout } = run(['info', path]);
  assert.match(stdout, /channel 7 +1 record of 300 B, 300 B in all, 1 with an error\n/);
  assert.match(stdout, /config +4 values on channel 1\n +damage +none/);
});

test('dump shows headers and a hex dump, with no control character', () => {
  const { stdout } = run(['dump', path]);
  assert.match(stdout, /#0 {2}offset 76 {2}channel 0 {2}size 30 {2}flags 0x1234 {2}error 0x00\n/);
  assert.match(stdout, /00000000 {2}68 65 6c 6c 6f 1b .* \|hello\.\[2J and mo\|\n/);
  assert.match(stdout, /config .*\n {4}root\.Gain: 2\n/);
  assert.match(stdout, /and 44 more bytes/);
  assert.doesNotMatch(stdout, /[^\P{Cc}\n]/u);
});

test('dump selects records and fields as CSV and JSON', () => {
  const csv = run(['dump', path, '--csv', '--events', '1:', '--bytes', '2']).stdout;
  assert.equal(csv, 'index,offset,channel,size,flags,error,data\n1,134,7,300,0,1,ffff\n2,442,0,1,0,0,78\n');
  const json = run(['dump', path, '--json', '--channels', '1', '--fields', 'index,size', '--config-channel', 'none']);
  assert.equal(json.stdout, '{"index":0,"size":68}\n{"index":2,"size":12}\n');
});

test('dump prints the config as it stood, with every value exact', () => {
  const yaml = run(['dump', path, '--config', '--events', '0']).stdout;
  assert.equal(yaml, 'root:\n  Gain: 1\n  Dna: 9007199254740993\n  Hot: .inf\n  Note: "\\u001b[2J\\u009b"\n');
  const json = run(['dump', path, '--config', '--json']).stdout;
  assert.equal(json, '{"root":{"Gain":2,"Dna":"9007199254740993","Hot":"Infinity","Note":"\\u001b[2J\\u009b"}}\n');
  assert.match(run(['dump', rogueFile([records[1]]), '--config'], 1).stderr, /no config was found/);
});

test('dump splits batches, and names a record that is none', () => {
  const parts = [{ data: 'ab', tdest: 3 }, { data: 'c' }];
  const file = rogueFile([records[2], record(batch('v1', parts)), record('none')]);
  const { stdout, stderr } = run(
    ['dump', file, '--batched', '--csv', '--fields', 'index,tdest,data', '--channels', '0'],
    1,
  );
  assert.equal(stdout, 'index,tdest,data\n0,3,6162\n0,0,63\n');
  assert.match(stderr, /run\.dat: at byte 68: the record of 4 bytes on channel 0 is not a batch/);
});

test('losses exit with 3, damage with 1, and misuse with 2', () => {
  const cut = rogueFile([configRecord('root: [\n'), records[1], records[3].subarray(0, 20)]);
  const { damage } = JSON.parse(run(['info', '--json', cut], 3).stdout);
  assert.deepEqual(
    damage.map(({ code, offset }) => [code, offset]),
    [
      ['ERR_DAQ_CORRUPT', 0],
      ['ERR_DAQ_TRUNCATED', 54],
    ],
  );
  const damaged = rogueFile([records[1], Buffer.alloc(50), records[1]]);
  assert.match(run(['info', damaged], 1).stdout, /records +1\n/);
  assert.match(run(['info', damaged, '--recover'], 3).stdout, /records +2\n/);
  assert.match(run(['info', scratch('noise', Buffer.alloc(99, 0xf1))], 1).stderr, /another kind.*ERR_DAQ_FORMAT/);
  assert.match(run(['dump', path, '--fields', 'tdest'], 2).stderr, /has no 'tdest'/);
});
