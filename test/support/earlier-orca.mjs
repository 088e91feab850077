// Builds ORCA files with the FlashCam packets from before 2025, with none of the package's code.
import { orcaHeader, words } from './fcio.mjs';

const DECODERS = [
  'ORFlashCamListenerConfigDecoder',
  'ORFlashCamADCWaveformDecoder',
  'ORFlashCamWaveformDecoder',
  'ORFlashCamListenerStatusDecoder',
];
const ID = { config: 1 << 18, adc: 2 << 18, later: 3 << 18, status: 4 << 18, run: 5 << 18 };

export const oneCard = [{ fcid: 1, crate: 0, slot: 0, address: 0x120, inputs: [0, 1, 2, 5] }];
export const listeners = [
  { fcid: 1, crate: 1, slot: 0, address: 0x110, inputs: [0, 1, 2] },
  { fcid: 1, crate: 1, slot: 3, address: 0x310, inputs: [4] },
  { fcid: 2, crate: 2, slot: 1, address: 0x450, inputs: [0, 7, 23], bits: 12 },
];

function xmlOf(value) {
  if (typeof value === 'boolean') return `<${value}/>`;
  if (typeof value === 'number') return `<integer>${value}</integer>`;
  if (typeof value === 'string') return `<string>${value}</string>`;
  return Array.isArray(value) ? `<array>${value.map(xmlOf).join('')}</array>` : `<dict>${entriesOf(value)}</dict>`;
}

const entriesOf = (object) => Object.entries(object).reduce((xml, [k, v]) => `${xml}<key>${k}</key>${xmlOf(v)}`, '');
const distinct = (cards, key) => [...new Set(cards.map((card) => card[key]))];
const className = ({ bits }) => (bits === 12 ? 'ORFlashCamADCStdModel' : 'ORFlashCamADCModel');

export function earlierHeader(cards) {
  const ReadoutDescription = distinct(cards, 'fcid').map((fcid) => ({
    children: cards
      .filter((card) => card.fcid === fcid)
      .map((card) => ({ crate: card.crate, name: className(card), station: card.slot })),
    name: 'ORFlashCamListenerModel',
    uniqueID: fcid,
  }));
  const Crates = distinct(cards, 'crate').map((crate) => ({
    Cards: cards
      .filter((card) => card.crate === crate)
      .map((card) => ({
        Card: card.slot,
        CardAddress: card.address,
        'Class Name': className(card),
        Enabled: Array.from({ length: card.bits === 12 ? 24 : 6 }, (_, input) => card.inputs.includes(input)),
      })),
    CrateNumber: crate,
  }));
  return orcaHeader({ decoders: DECODERS, extra: entriesOf({ ObjectInfo: { Crates }, ReadoutDescription }) });
}

/** A listener's traces, in the order of its tracemap. */
export const tracesOf = (cards, fcid) =>
  cards.filter((card) => card.fcid === fcid).flatMap((card) => card.inputs.map((input) => ({ ...card, input })));

export function configPacket(traces, { samples, gps = 0, isLong = false }) {
  const { fcid, bits = 16 } = traces[0];
  const cardCount = distinct(traces, 'address').length;
  const values = [0x10000 | fcid, 0, traces.length, 0, samples, bits, 3, 2, 0, 0, cardCount, gps];
  const map = traces.map(({ address, input }) => (address << 16) | input);
  const size = isLong ? 2413 : 13 + map.length + Math.ceil(cardCount / 4) + 2 * cardCount;
  return Buffer.concat([words(ID.config | size, ...values, ...map)], 4 * size);
}

/** `row` holds baseline, energy and samples. */
export function waveformPacket(
  trace,
  channel,
  row,
  { decoder = 'later', type = 1, timeoffset, deadregion, timestamp },
) {
  const samples = row.length - 2;
  const headWords = timeoffset.length + 10;
  const size = 3 + headWords + (samples >> 1);
  const shape = (3 << 28) | (headWords << 22) | (samples << 6) | type;
  const input = trace.input << (decoder === 'adc' ? 10 : 9);
  const place = (trace.crate << 27) | (trace.slot << 22) | ((trace.address & 0xff) << 14) | input | channel;
  const head = words(ID[decoder] | size, shape, place, ...timeoffset, ...deadregion, ...timestamp);
  return Buffer.concat([head, Buffer.from(Uint16Array.from(row).buffer)], 4 * size);
}

/** A whole file, with what a reader should make of each event. Every third event has only some of the traces. */
export function earlierFile({ events, samples, cards = oneCard, hasConfig = true, offsetWords = 7, ...options }) {
  const fcids = distinct(cards, 'fcid');
  const start = [earlierHeader(cards), words(ID.run | 4, 33, 1280, 1652986635)];
  if (hasConfig) start.push(...fcids.map((fcid) => configPacket(tracesOf(cards, fcid), { samples, ...options })));
  const expected = [];
  for (let n = 0; n < events; n++) {
    const streamid = fcids[n % fcids.length];
    const traces = tracesOf(cards, streamid);
    const list = [...traces.keys()].filter((i) => n % 3 !== 2 || i % 2 === n % 2).reverse();
    const times = {
      timeoffset: [1652986635, 197415, 1652986640, 5, 5, 0, 780088].slice(0, offsetWords),
      deadregion: n < 2 ? [0, 0, 0, 0, 249999999] : [n - 1, 1000, n - 1, 1250, 249999999],
      timestamp: [n, n, 500 + n, 249999999],
    };
    const rows = list.map((i) => Array.from({ length: samples + 2 }, (_, k) => 20000 + ((n * 31 + i * 7 + k) % 9000)));
    const packets = list.map((i, k) => waveformPacket(traces[i], i, rows[k], { ...options, ...times }));
    const kept = rows.map((row) => row.slice(0, 2 + (samples & ~1)));
    const addresses = list.map((i) => traces[i].address);
    expected.push({ streamid, ...times, list, addresses, rows: kept, packets });
  }
  const status = words(ID.status | 15, ...Array(14).fill(0));
  const rest = expected.flatMap(({ packets }, n) => (n === 1 ? [...packets, status] : packets));
  return { bytes: Buffer.concat([...start, ...rest]), start: Buffer.concat(start), expected };
}
