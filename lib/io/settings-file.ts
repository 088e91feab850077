// The JSON and YAML files that users write: pulse parameters and out_specs.
import { readFileSync } from 'node:fs';
import { CORE_SCHEMA, load, mergeTag, YAMLException } from 'js-yaml';
import { UsageError } from '../common/arguments';

/** Windows PowerShell's `>` writes UTF-16. The decoder also drops a byte order mark. */
function decode(bytes: Buffer): string {
  if (bytes[0] === 0xfe && bytes[1] === 0xff && bytes.length % 2 === 0) bytes.swap16();
  return new TextDecoder(bytes[0] === 0xff && bytes[1] === 0xfe ? 'utf-16le' : 'utf-8').decode(bytes);
}

/** JSON allows tabs in its indentation, and YAML does not. JSON cannot have a raw tab anywhere else. */
function withoutJsonTabs(text: string): string {
  return /^\s*[{[]/.test(text) ? text.replaceAll('\t', ' ') : text;
}

/** JSON is read as the YAML that it is, which also refuses a key that comes twice. */
export function readSettingsFile(path: string): unknown {
  const text = decode(readFileSync(path));
  if (text.trim() === '') throw new UsageError(`${path}: the file is empty`);
  try {
    return load(withoutJsonTabs(text), { schema: CORE_SCHEMA.withTags(mergeTag) }) ?? null;
  } catch (error) {
    if (!(error instanceof YAMLException)) throw error;
    const place = error.mark ? `, line ${error.mark.line + 1}` : '';
    throw new UsageError(`${path}${place}: this is not valid JSON or YAML: ${error.reason}`);
  }
}
