import { checkString } from '../../common/arguments';
import { LocalVariable } from './variable';

export function dataFileVariable(): LocalVariable<string> {
  return new LocalVariable<string>({ name: 'DataFile', value: '', localSet: (path) => checkString('DataFile', path) });
}

export function requirePath(dataFile: LocalVariable<string>): string {
  if (dataFile.value() === '') throw new Error(`${dataFile.path} is empty: set it before Open()`);
  return dataFile.value();
}
