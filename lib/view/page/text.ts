export { counted, formatBytes, formatCount, formatDuration } from '../../common/format';

export function formatNumber(value: number, digits: number = 6): string {
  return value.toLocaleString('en-US', Number.isInteger(value) ? {} : { maximumSignificantDigits: digits });
}

export function formatHex(value: number, digits: number): string {
  return value.toString(16).padStart(digits, '0');
}
