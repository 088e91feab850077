const NUMBERS = {
  Config: 1,
  Event: 3,
  Status: 4,
  RecEvent: 5,
  SparseEvent: 6,
  EventHeader: 7,
  FSPConfig: 8,
  FSPEvent: 9,
  FSPStatus: 10,
} as const;

/** The name of a known kind of record. */
export type TagName = keyof typeof NUMBERS;

const NAMES = new Map(Object.entries(NUMBERS).map(([name, tag]) => [tag as number, name as TagName]));

/** The kinds of record, as `FCIO.tag` reports them. */
export const Tags = Object.freeze({
  ...NUMBERS,
  /** A tag's name, or `'Unknown'`. */
  str: (tag: number): TagName | 'Unknown' => NAMES.get(tag) ?? 'Unknown',
});

/** The largest sizes that the format allows. */
export const Limits = Object.freeze({
  MaxChannels: 2400,
  MaxSamples: 32768,
  MaxPulses: 26_400_000,
  TraceBufferLength: 22_021_440,
} as const);
