import { formatCount } from '../../common/format';

export { formatBytes, formatCount, formatDuration } from '../../common/format';

export function counted(count: number, noun: string): string {
  return `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`;
}

export function formatNumber(value: number, digits: number = 6): string {
  return value.toLocaleString('en-US', Number.isInteger(value) ? {} : { maximumSignificantDigits: digits });
}

export function formatHex(value: number, digits: number): string {
  return value.toString(16).padStart(digits, '0');
}
