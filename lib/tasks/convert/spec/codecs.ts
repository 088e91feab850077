// The step `compression` of a proc_spec.
import type { Encoding } from '../../../native/chunks';
import { type ArrayNode, arrayNode, type GroupNode, groupNode, numberTypeOf, vectorsNode } from '../lh5/layout';
import { evaluate, parseExpression } from './expression';
import type { SpecValue } from './spec-value';

export interface Codec {
  name: Encoding['codec'];
  shift: number;
  at: SpecValue;
}

/** A decoder reads the number of samples as a signed 16-bit word. */
const MOST_RADWARE_SAMPLES = 32767;
const TAKES = 'RadwareSigcompress(codec_shift=N) or ULEB128ZigZagDiff()';

export function parseCodec(at: SpecValue): Codec {
  const call = parseExpression(at);
  if (call.kind !== 'call' && call.kind !== 'name') at.expected(TAKES);
  const [positional, named] = call.kind === 'call' ? [call.positional, call.named] : [[], new Map<string, never>()];
  const argumentCount = positional.length + named.size;
  if (call.name === 'ULEB128ZigZagDiff' && argumentCount === 0) return { name: 'uleb128_zigzag_diff', shift: 0, at };
  const given = positional.at(0) ?? named.get('codec_shift');
  if (call.name !== 'RadwareSigcompress' || argumentCount !== Number(given !== undefined)) at.expected(TAKES);
  const shift = given ? evaluate(given, at).value : 0;
  if (shift !== (shift | 0)) at.fail('codec_shift must be a 32-bit integer');
  return { name: 'radware_sigcompress', shift, at };
}

/** The group that holds the rows of `samples` in encoded form. */
export function encodedNode(samples: ArrayNode, path: string, { name, shift, at }: Codec): GroupNode {
  const { part, width } = samples;
  const type = numberTypeOf(samples.type);
  const isRadware = name === 'radware_sigcompress';
  if (width === undefined)
    return at.fail('a codec takes the values of a waveform, and this column has one number in each row');
  if (type.startsWith('f')) at.fail('a codec takes only integers; give these values an integer type in dtype_conv');
  if (isRadware && width > MOST_RADWARE_SAMPLES) {
    at.fail(`this codec holds up to ${MOST_RADWARE_SAMPLES} samples, and the waveform has ${width}`);
  }
  // The addon fills these two from the encoding, so their sources are never read.
  const [bytes, ends] = (['u8', 'u32'] as const).map((own) => arrayNode(part, { offset: 0, count: 1, type: own }, own));
  const encoding = { codec: name, input: part.cast(samples.source, type, path), shift, place: at.place };
  const size = new Uint8Array(BigInt64Array.of(BigInt(width)).buffer);
  return groupNode(
    'encoded',
    [
      ['decoded_size', { kind: 'scalar', type: 'i64', bytes: size, attributes: {} }],
      ['encoded_data', { ...vectorsNode(bytes, ends), encoding }],
    ],
    { ...samples.attributes, codec: name, codec_shift: isRadware ? shift : undefined },
  );
}
