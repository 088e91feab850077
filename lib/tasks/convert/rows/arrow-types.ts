import type * as Arrow from 'apache-arrow';
import { Matrix } from '../../../fcio/matrix';
import { loadOptional } from '../optional';
import { type RowColumn, valueTypeOf } from './rows';

export type ArrowLibrary = typeof Arrow;

export function loadArrow(purpose: string): Promise<ArrowLibrary> {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- import() would load its many modules one by one
  return loadOptional('apache-arrow', purpose, () => require('apache-arrow') as ArrowLibrary);
}

function itemTypeOf(arrow: ArrowLibrary, name: string, column: RowColumn): Arrow.DataType {
  const { isFloat, isSigned, bits, isTimestamp } = valueTypeOf(name, column);
  if (isTimestamp) return new arrow.TimestampNanosecond('UTC');
  if (isFloat) return bits === 32 ? new arrow.Float32() : new arrow.Float64();
  return new arrow.Int(isSigned, bits);
}

export function arrowFieldOf(arrow: ArrowLibrary, name: string, column: RowColumn): Arrow.Field {
  const item = new arrow.Field('item', itemTypeOf(arrow, name, column), true);
  const listType = (): Arrow.DataType => ('isBinary' in column ? new arrow.Binary() : new arrow.List(item));
  const type =
    column instanceof Matrix
      ? new arrow.FixedSizeList(column.shape[1], item)
      : 'ends' in column
        ? listType()
        : item.type;
  return new arrow.Field(name, type, false);
}
