// PyYAML ignores indentation inside brackets, braces and quotes, so people write a closing `]` under its key.
// The YAML standard, which js-yaml follows, wants such lines indented deeper than the key. This file adds the spaces.
// They change no value, and no line number.
import { ConfigError } from './values';

const MAX_ADDED_SPACES = 16 << 20;

const SPACE = /(?:\s+|#.*)*/y;
const INDICATOR = /[-?:](?=\s|$)/y;
const DOCUMENT_MARKER = /^(?:---|\.\.\.)(?=\s|$)|^%.*/my;
const PROPERTY = /[&*][\w-]*|!\S*/y;
const QUOTED = /"[^"\\]*(?:\\[^][^"\\]*)*"|'[^']*(?:''[^']*)*'/y;
const KEY_END = /[ \t]*:(?=\s|$)/y;
const PLAIN_IN_BLOCK = /.*?(?=:\s|:$|\s#|$)/my;
const PLAIN_IN_FLOW = /[^]+?(?=[,?[\]{}]|:[\s,[\]{}]|\s#|$)/y;

/** Finds the nodes in brackets, braces or quotes that lie directly in a block. It does not check the syntax. */
class FlowFinder {
  private at: number = 0;

  constructor(private readonly text: string) {}

  /** `parent` is the column of the key or dash that the node belongs to. */
  *nodes(): Generator<{ start: number; end: number; parent: number }> {
    let parent = -1;
    // Where the present node starts, if that is at an anchor or a tag before its content.
    let propertiesAt: number | undefined;
    while ((this.skip(SPACE), this.at < this.text.length)) {
      const start = this.at;
      if (this.skip(DOCUMENT_MARKER)) parent = -1;
      else if (this.skip(INDICATOR)) [parent, propertiesAt] = [this.columnOf(propertiesAt, start), undefined];
      else if (this.skip(PROPERTY))
        propertiesAt = start - this.columnOf(undefined, start) + this.columnOf(propertiesAt, start);
      else {
        const isFlow = this.skip(QUOTED) || this.skipCollection();
        if (isFlow) yield { start, end: this.at, parent };
        else this.skip(PLAIN_IN_BLOCK);
        if (this.skip(KEY_END)) parent = this.columnOf(propertiesAt, start);
        else if (!isFlow) this.skipLinesDeeperThan(parent);
        propertiesAt = undefined;
      }
    }
  }

  /** The column of `start`, or of `earlier` if that is on the same line. */
  private columnOf(earlier: number | undefined, start: number): number {
    const lineStart = this.text.lastIndexOf('\n', start) + 1;
    return (earlier !== undefined && earlier >= lineStart ? earlier : start) - lineStart;
  }

  private skip(pattern: RegExp): boolean {
    pattern.lastIndex = this.at;
    if (!pattern.test(this.text)) return false;
    this.at = pattern.lastIndex;
    return true;
  }

  private skipCollection(): boolean {
    if (!'[{'.includes(this.text[this.at])) return false;
    let depth = 0;
    do {
      const next = this.text[this.at];
      if ('[{'.includes(next)) depth++;
      if (']}'.includes(next)) depth--;
      if ('[]{},?:'.includes(next)) this.at++;
      else if (!this.skip(QUOTED) && !this.skip(PROPERTY)) this.skip(PLAIN_IN_FLOW);
    } while (depth > 0 && this.skip(SPACE) && this.at < this.text.length);
    return true;
  }

  /** Passes over the rest of a plain or block scalar, in which brackets and quotes are only text. */
  private skipLinesDeeperThan(column: number): void {
    const line = /.*\n?( *)/y;
    do {
      line.lastIndex = this.at;
      const indent = (line.exec(this.text) as RegExpExecArray)[1].length;
      this.at = line.lastIndex;
      if (indent <= column && this.text[this.at] !== '\n') return;
    } while (this.at < this.text.length);
  }
}

/** Adds enough spaces before each line that continues a node in brackets, braces or quotes. Lines must end in `\n`. */
export function indentFlowNodes(text: string): string {
  let [result, done, added] = ['', 0, 0];
  for (const { start, end, parent } of new FlowFinder(text).nodes()) {
    const indented = text.slice(start, end).replace(/\n(?!\n)/g, () => {
      if ((added += parent + 1) <= MAX_ADDED_SPACES) return `\n${' '.repeat(parent + 1)}`;
      throw new ConfigError('too many of its lines are indented less than their key', 'ERR_DAQ_LIMIT');
    });
    // PyYAML also takes a comment with no space before it.
    result += text.slice(done, start) + indented + (text[end] === '#' ? ' ' : '');
    done = end;
  }
  return result + text.slice(done);
}
