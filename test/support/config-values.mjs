import fc from 'fast-check';

const tokens = [
  ...'0179_.:-+,eExb #\'"\\\n\t[]{}&*!|>%@`?=~<yn',
  '\x85',
  '\u2028',
  '\xa0',
  '\ufeff',
  '\0',
  'µ',
  '😀',
  ': ',
];
const words = [
  'yes',
  'On',
  'null',
  'None',
  '.inf',
  '.NaN',
  '<<',
  '---',
  '2019-08-22',
  '__proto__',
  'Ch[1]',
  '0x',
  'word ',
];

/** Strings that are close to being something else in YAML. */
export const trickyText = fc
  .array(fc.constantFrom(...tokens, ...words), { maxLength: 6 })
  .map((parts) => parts.join(''));

const leaf = fc.oneof(
  trickyText,
  trickyText.map((text) => text.repeat(90)),
  fc.string({ unit: 'binary' }),
  fc.constantFrom(null, true, false),
  fc.maxSafeInteger(),
  fc.double(),
  fc.bigInt({ min: 2n ** 53n, max: 2n ** 200n }).chain((size) => fc.constantFrom(size, -size)),
  fc.date({ min: new Date('0001-01-02'), max: new Date('9999-12-30'), noInvalidDate: true }),
  fc.uint8Array({ maxLength: 80 }).map((bytes) => Buffer.from(bytes)),
);
const key = fc.oneof(
  trickyText,
  trickyText,
  trickyText.map((text) => text.repeat(90)),
);

/** Any config tree. */
export const { dict: configDicts } = fc.letrec((tie) => ({
  dict: fc.array(fc.tuple(key, tie('value')), { maxLength: 5 }).map(Object.fromEntries),
  value: fc.oneof({ maxDepth: 4 }, leaf, leaf, fc.array(tie('value'), { maxLength: 3 }), tie('dict')),
}));
