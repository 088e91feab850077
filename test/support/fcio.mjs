// Builds FCIO and ORCA byte by byte, with none of the package's code.

export const words = (...values) => Buffer.from(Int32Array.from(values).buffer);
export const frame = (bytes) => Buffer.concat([words(bytes.length), Buffer.from(bytes)]);
export const ints = (...values) => frame(words(...values));
export const shorts = (values) => frame(Buffer.from(Uint16Array.from(values).buffer));
export const floats = (...values) => frame(Buffer.from(Float32Array.from(values).buffer));
export const record = (tag, ...frames) => Buffer.concat([words(-tag), ...frames]);

export const protocolHeader = Buffer.concat([words(-1000000001), Buffer.from('FlashCamV1')], 68);
export const stream = (...records) => Buffer.concat([protocolHeader, ...records]);

/** Without `tracemap: false`, trace i is input i % 6 of card 0x100 + i / 6. */
export function config(values = {}) {
  const { adcs = 2, triggers = 0, samples = 4, blprecision = 1, sumlength = 1, adcbits = 16, gps = 0 } = values;
  const map = Array.from({ length: adcs + triggers }, (_, i) => ((0x100 + Math.floor(i / 6)) << 16) | (i % 6));
  const scalars = [adcs, triggers, samples, blprecision, sumlength, adcbits, 1, 0, 1, gps].map((value) => ints(value));
  return record(1, ...scalars, ...(values.tracemap === false ? [] : [ints(...map), ints(values.streamid ?? 7)]));
}

function head({ type = 1, pulser = 0, number = 0, pps = 0, ticks = 0, timeoffset = Array(10).fill(0) }) {
  return [ints(type), floats(pulser), ints(...timeoffset), ints(number, pps, ticks, 249999999, 0)];
}

const deadFrame = ({ dead = [0, 0, 0, 0, 249999999] }) => ints(...dead);

/** `rows` each hold baseline, energy and samples. */
export const event = (rows, values = {}) => record(3, ...head(values), shorts(rows.flat()), deadFrame(values));

export const sparseEvent = (list, rows, values = {}) =>
  record(6, ...head(values), deadFrame(values), ints(list.length), shorts(list), ...rows.map(shorts));

export const eventHeader = (list, rows, values = {}) =>
  record(7, ...head(values), deadFrame(values), shorts(list), shorts(rows.flat()));

export function recEvent(counts, { flags, amplitudes, times, ...values }) {
  const pulses = [ints(...flags), floats(...amplitudes), floats(...times)];
  return record(5, ...head(values), deadFrame(values), ints(flags.length), ints(...counts), ...pulses);
}

/** Each card is the first words of its status. */
export function status(cards, { ok = 1, statustime = Array(10).fill(0) } = {}) {
  const frames = cards.map((card) => frame(Buffer.concat([words(...card)], 1180)));
  return record(4, ints(ok), ints(...statustime), ints(cards.length), ints(1180), ...frames);
}

/** Where each record and protocol header starts, with its bytes. */
export function split(bytes) {
  const starts = [];
  for (let at = 0; at < bytes.length;) {
    const word = bytes.readInt32LE(at);
    if (word < 0) starts.push(at);
    at += word === -1000000001 ? 68 : 4 + Math.max(word, 0);
  }
  return starts.map((start, i) => {
    const end = starts[i + 1] ?? bytes.length;
    return { tag: -bytes.readInt32LE(start), start, end, bytes: bytes.subarray(start, end) };
  });
}

export const DECODERS = [
  'ORFCIOConfigDecoder',
  'ORFCIOEventDecoder',
  'ORFCIOEventHeaderDecoder',
  'ORFCIOStatusDecoder',
];
const DECODER_OF_TAG = { 1: 0, 3: 1, 5: 1, 6: 1, 7: 2, 4: 3 };
const dataId = (index) => (index + 1) << 18;
const pad = (bytes) => Buffer.concat([bytes], 4 * Math.ceil(bytes.length / 4));

/** The first packet of an ORCA file. `extra` is XML for more keys at the top. */
export function orcaHeader({ decoders = DECODERS, extra = '' } = {}) {
  const describe = (decoder, i) =>
    `<key>Kind${i}</key><dict><key>dataId</key><integer>${dataId(i)}</integer>` +
    `<key>decoder</key><string>${decoder}</string></dict>`;
  const xml = Buffer.from(
    '<?xml version="1.0" encoding="UTF-8"?>\n<plist version="1.0"><dict><key>dataDescription</key><dict>' +
      `<key>Listener</key><dict>${[...decoders, 'ORRunDecoderForRun'].map(describe).join('')}</dict>` +
      `</dict>${extra}</dict></plist>\n`,
  );
  return Buffer.concat([words(2 + pad(xml).length / 4, xml.length), pad(xml)]);
}

/** A packet of ORCA's own, which is not FCIO. */
export const runPacket = words(dataId(DECODERS.length) | 4, 1, 2, 3);

/** One FCIO stream as packets, each of which ends with a Config, an event or a Status. */
export function orcaPackets(fcio, streamid) {
  const packets = [];
  let held = [];
  const close = (decoder) => {
    const payload = pad(Buffer.concat(held));
    const length = 3 + payload.length / 4;
    const lengths = length > 0x3ffff || packets.length % 2 ? [dataId(decoder), length] : [dataId(decoder) | length, 0];
    packets.push(Buffer.concat([words(...lengths, streamid), payload]));
    held = [];
  };
  for (const { tag, bytes } of split(fcio)) {
    held.push(bytes);
    if (tag in DECODER_OF_TAG) close(DECODER_OF_TAG[tag]);
  }
  if (held.length > 0) close(DECODER_OF_TAG[4]);
  return packets;
}

/** An ORCA file that interleaves FCIO streams, given as `{ streamid: bytes }`. */
export function orca(streams, headerOptions) {
  const lists = Object.entries(streams).map(([id, bytes]) => orcaPackets(bytes, Number(id)));
  const longest = Math.max(0, ...lists.map((list) => list.length));
  const packets = Array.from({ length: longest }, (_, i) => lists.flatMap((list) => list[i] ?? [])).flat();
  return Buffer.concat([orcaHeader(headerOptions), runPacket, ...packets, runPacket]);
}
