import { checkString } from '../../common/arguments';
import { LocalVariable } from './variable';

export function dataFileVariable(): LocalVariable<string> {
  return new LocalVariable<string>({ name: 'DataFile', value: '', localSet: (path) => checkString('DataFile', path) });
}

export function requirePath(dataFile: LocalVariable<string>): string {
  if (dataFile.value() === '') throw new Error(`${dataFile.path} is empty: set it before Open()`);
  return dataFile.value();
}

/** The name that Rogue's `AutoName` gives, in the folder of `path`. */
export function datedPath(path: string): string {
  const now = new Date();
  const digits = (...values: number[]): string => values.map((value) => String(value).padStart(2, '0')).join('');
  const date = digits(now.getFullYear(), now.getMonth() + 1, now.getDate());
  const time = digits(now.getHours(), now.getMinutes(), now.getSeconds());
  return `${path.slice(0, path.lastIndexOf('/') + 1)}data_${date}_${time}.dat`;
}
