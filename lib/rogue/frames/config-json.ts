import { toPlain } from '../../common/json';
import type { ConfigDict } from '../config/values';

/** A config as JSON on one line, with control characters escaped. */
export function configJson(config: ConfigDict): string {
  // JSON has no infinity and no NaN, and would make them null.
  const keep = (_: string, value: unknown): unknown =>
    typeof value === 'number' && !Number.isFinite(value) ? String(value) : value;
  const escape = (character: string): string => `\\u00${character.charCodeAt(0).toString(16)}`;
  return JSON.stringify(toPlain(config), keep).replace(/[\x7f-\x9f]/g, escape);
}
