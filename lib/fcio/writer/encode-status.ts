import { checkInteger } from '../../common/arguments';
import { CARD_ARRAYS, CARD_SCALARS, CARD_WORDS, CardStatus } from '../records/card-status';
import { gettersOf } from '../records/record-view';
import { Status, STATUSTIME_LENGTH } from '../records/status';
import { Tag } from '../table';
import { checkFields, checkInt32, checkLength, toInt32s, toUint32s, UINT32 } from './checks';
import type { Encoder } from './encoder';
import type { CardValues, StatusValues } from './values';

const MAX_CARDS = 256;
const ARRAY_NAMES = Object.keys(CARD_ARRAYS) as (keyof typeof CARD_ARRAYS)[];

function cardWords(name: string, card: CardValues): Uint32Array {
  const shown = (): string[] => (card.environment ? Object.keys(new CardStatus(new Uint8Array())) : []);
  checkFields(name, card, [...CARD_SCALARS, ...ARRAY_NAMES], shown);
  const words = new Uint32Array(CARD_WORDS);
  for (const field of ARRAY_NAMES) {
    const [first, room] = CARD_ARRAYS[field];
    const values = checkLength(`${name}.${field}`, card[field] ?? [], 0, room);
    words.set((field === 'environment' ? toInt32s : toUint32s)(`${name}.${field}`, values), first);
  }
  const defaults: CardValues = {
    status: 1,
    numenv: card.environment?.length,
    numctilinks: card.ctilinks?.length,
    numlinks: card.linkstates?.length,
  };
  CARD_SCALARS.forEach((field, i) => {
    words[i] = checkInteger(`${name}.${field}`, card[field] ?? defaults[field] ?? 0, ...UINT32);
  });
  return words;
}

export function encodeStatus(out: Encoder, values: StatusValues): void {
  const shown = (): string[] => (values.statustime ? gettersOf(Status.prototype) : []);
  const {
    status = 1,
    statustime = [],
    data = [],
  } = checkFields('status', values, ['status', 'statustime', 'data'], shown);
  const times = new Int32Array(STATUSTIME_LENGTH);
  times.set(toInt32s('statustime', checkLength('statustime', statustime, 0, STATUSTIME_LENGTH)));
  out.tag(Tag.Status);
  out.int(checkInt32('status', status));
  out.frame(times);
  out.int(checkLength('data', data, 0, MAX_CARDS).length);
  out.int(4 * CARD_WORDS);
  for (const [i, card] of data.entries()) out.frame(cardWords(`data[${i}]`, card));
}
