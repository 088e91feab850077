// The names in an out_spec, with their `{word}`, `{key:07d}` and `$VARIABLE`.
import type { SpecValue } from './spec-value';

export type Words = ReadonlyMap<string, string | number>;

/** The part of Python's format specification that makes sense for a name. */
interface Field {
  word: string;
  fill: string;
  align: string | undefined;
  width: number;
  type: string | undefined;
}

const PIECES = /\$\{\{?(\w+)\}\}?|\$([A-Za-z_]\w*)|\{\{|\}\}|\{([^{}]*)\}|[{}]|[^{}$]+|\$/g;
const FIELD = /^(\w+)(?::(?:(.)?([<>^]))?(0)?(\d{1,3})?([sdxX])?)?$/;

function parseField(text: string, at: SpecValue): Field {
  const match =
    FIELD.exec(text) ?? at.fail(`{${text}} is not a word with a format such as {key}, {key:07d} or {key:0>3d}`);
  const [, word, fill, align, zero, width = '0', type] = match as (string | undefined)[];
  return { word: word as string, fill: fill ?? zero ?? ' ', align, width: Number(width), type };
}

const takesNumber = ({ type }: Field): boolean => type !== undefined && type !== 's';

function formatted(field: Field, value: string | number): string {
  const { fill, width, type } = field;
  const isNumber = typeof value === 'number' || takesNumber(field);
  const digits = takesNumber(field) ? BigInt(value).toString(type === 'd' ? 10 : 16) : String(value);
  const text = type === 'X' ? digits.toUpperCase() : digits;
  const align = field.align ?? (isNumber ? '>' : '<');
  const before = align === '>' ? width : align === '^' ? Math.floor((width + text.length) / 2) : 0;
  return text.padStart(before, fill).padEnd(width, fill);
}

export class Template {
  private readonly pieces: (string | Field)[] = [];

  /** `words` are those that the user has set. `{key}` and `{name}` are filled in later. */
  constructor(
    text: string,
    private readonly at: SpecValue,
    private readonly words: Words,
  ) {
    for (const [piece, bracedVariable, variable = bracedVariable, field] of text.matchAll(PIECES)) {
      // In `${word}` with a word that is set, Python's format comes first and leaves the dollar sign.
      if (bracedVariable !== undefined && words.has(bracedVariable) && !piece.includes('{{')) {
        this.pieces.push(this.variable(String(words.get(bracedVariable))));
      } else if (variable !== undefined) this.pieces.push(this.variable(variable));
      else if (field !== undefined) this.pieces.push(this.checked(parseField(field, at)));
      else if (piece === '{' || piece === '}') at.fail(`'${text}' has a single ${piece}`);
      else this.pieces.push(piece === '{{' || piece === '}}' ? piece[0] : piece);
    }
  }

  uses(word: string): boolean {
    return this.fields.some((field) => field.word === word);
  }

  /** Whether it has a format such as `{key:07d}`, which only a rawid fits. */
  get needsNumericKey(): boolean {
    return this.fields.some((field) => field.word === 'key' && takesNumber(field));
  }

  fill(key: string | number, name: string): string {
    const valueOf = (word: string): string | number =>
      word === 'key' ? key : word === 'name' ? name : (this.words.get(word) as string | number);
    return this.pieces
      .map((piece) => (typeof piece === 'string' ? piece : formatted(piece, valueOf(piece.word))))
      .join('');
  }

  private get fields(): Field[] {
    return this.pieces.filter((piece) => typeof piece !== 'string');
  }

  private variable(name: string): string {
    return process.env[name] ?? this.at.fail(`the environment variable ${name} is not set`);
  }

  private checked(field: Field): Field {
    const { word } = field;
    if (word === 'key') return field;
    const value = word === 'name' ? '' : this.words.get(word);
    if (value === undefined) this.at.fail(`{${word}} has no value; give it one with --set ${word}=VALUE`);
    if (takesNumber(field) && !/^\d+$/.test(String(value)))
      this.at.fail(`the format of {${word}} needs a whole number`);
    return field;
  }
}
