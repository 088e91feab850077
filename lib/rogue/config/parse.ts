import { isUtf8 } from 'node:buffer';
import { Builder } from './builder';
import { indentFlowNodes } from './indent';
import { yaml } from './library';
import { ConfigError, MAX_DEPTH, tooDeep, type ConfigValue } from './values';

// As in native/rogue/lister.h, which passes over such a record without holding it.
const MAX_BYTES = 16 << 20;
// The parser keeps an event for each node, and each node needs one of these marks.
const MAX_MARKS = 1_000_000;

const decoder = new TextDecoder();

function checkMarks(text: string): void {
  if (text.length <= MAX_MARKS) return;
  const marks = /[,:?[{]|-\s|\n\.\.\./g;
  for (let count = 0; marks.test(text);) {
    if (++count > MAX_MARKS) throw new ConfigError('it has more than the limit of 1,000,000 items', 'ERR_DAQ_LIMIT');
  }
}

function build(text: string, mayIndent: boolean = true): ConfigValue {
  try {
    return new Builder(text, yaml().parseEvents(text, { maxDepth: 2 * MAX_DEPTH })).document();
  } catch (error) {
    if (mayIndent && error instanceof yaml().YAMLException) return build(indentFlowNodes(text), false);
    throw error;
  }
}

/** One YAML document as PyYAML reads it; null if there is none. It throws a `ConfigError` for any other text. */
export function parseYaml(bytes: Uint8Array): ConfigValue {
  if (bytes.length > MAX_BYTES) throw new ConfigError('it is larger than the limit of 16 MiB', 'ERR_DAQ_LIMIT');
  if (!isUtf8(bytes)) throw new ConfigError('it is not UTF-8 text');
  // YAML 1.1 has three more line breaks than the parser knows. PyYAML escapes them unless it is told otherwise.
  const text = decoder.decode(bytes).replace(/\r\n?|\x85/g, '\n');
  if (/[\u2028\u2029]/.test(text)) throw new ConfigError('it holds a line or paragraph separator that is not escaped');
  checkMarks(text);
  try {
    return build(text);
  } catch (error) {
    if (!(error instanceof yaml().YAMLException)) throw error;
    if (error.reason.includes('maxDepth')) throw tooDeep();
    throw new ConfigError(`${error.reason.slice(0, 200)}${error.mark ? `, in line ${error.mark.line + 1}` : ''}`);
  }
}
