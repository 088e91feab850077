// Parses the Python expressions in an out_spec, such as `out(shape=len(waveform)//8, period=waveform.period*8)`.
import type { SpecValue } from './spec-value';

export type Expression =
  | { kind: 'number'; value: number }
  | { kind: 'text'; value: string }
  /** A name keeps its dots, as in `waveform.period`. */
  | { kind: 'name'; name: string }
  | { kind: 'call'; name: string; positional: Expression[]; named: Map<string, Expression> }
  | { kind: 'operation'; operator: string; left: Expression; right: Expression };

const TOKEN =
  /\s*(?:((?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)|([a-z_][\w.]*)|'([^'\\]*)'|"([^"\\]*)"|(\/\/|\*\*|[-+*/(),=]))/iy;
const OPERATORS = [
  ['+', '-'],
  ['*', '/', '//'],
];
/** The parser calls itself for each bracket, so a limit keeps it from running out of stack. */
const MOST_CHARACTERS = 1000;

class Parser {
  /** An operator or a bracket is its own text. */
  private readonly tokens: (Expression | string)[] = [];

  constructor(
    private readonly text: string,
    private readonly at: SpecValue,
  ) {
    if (text.length > MOST_CHARACTERS) at.fail(`an expression cannot have more than ${MOST_CHARACTERS} characters`);
    for (let position = 0; text.slice(position).trim() !== ''; position = TOKEN.lastIndex) {
      TOKEN.lastIndex = position;
      const [, number, name, single, quoted = single, sign] = (TOKEN.exec(text) ?? this.fail()) as (
        string | undefined
      )[];
      if (number !== undefined) this.tokens.push({ kind: 'number', value: Number(number) });
      else if (name !== undefined) this.tokens.push({ kind: 'name', name });
      else this.tokens.push(quoted === undefined ? (sign as string) : { kind: 'text', value: quoted });
    }
  }

  parseAll(): Expression {
    const expression = this.parse();
    return this.tokens.length === 0 ? expression : this.fail();
  }

  private fail(): never {
    this.at.fail(
      `"${this.text}" is not understood; daqio takes numbers, names, calls and + - * / // **, and runs no code`,
    );
  }

  private takes(sign: string): boolean {
    return this.tokens[0] === sign && this.tokens.shift() !== undefined;
  }

  private parse(level: number = 0): Expression {
    if (level === OPERATORS.length) return this.parseSigned();
    let left = this.parse(level + 1);
    for (let operator; (operator = OPERATORS[level].find((sign) => this.takes(sign)));) {
      left = { kind: 'operation', operator, left, right: this.parse(level + 1) };
    }
    return left;
  }

  private parseSigned(): Expression {
    const operator = ['-', '+'].find((sign) => this.takes(sign));
    if (operator) return { kind: 'operation', operator, left: { kind: 'number', value: 0 }, right: this.parseSigned() };
    const left = this.parseOperand();
    return this.takes('**') ? { kind: 'operation', operator: '**', left, right: this.parseSigned() } : left;
  }

  private parseOperand(): Expression {
    if (this.takes('(')) {
      const inner = this.parse();
      // A shape may be written as a tuple of one.
      this.takes(',');
      return this.takes(')') ? inner : this.fail();
    }
    const token = this.tokens.shift();
    if (typeof token !== 'object') this.fail();
    return token.kind === 'name' && this.takes('(') ? this.parseCall(token.name) : token;
  }

  private parseCall(name: string): Expression {
    const [positional, named] = [[] as Expression[], new Map<string, Expression>()];
    while (!this.takes(')')) {
      const argument = this.parse();
      if (argument.kind === 'name' && this.takes('=')) named.set(argument.name, this.parse());
      else positional.push(argument);
      if (this.tokens[0] !== ')' && !this.takes(',')) this.fail();
    }
    return { kind: 'call', name, positional, named };
  }
}

export function parseExpression(at: SpecValue): Expression {
  const { value } = at;
  if (typeof value === 'number' || typeof value === 'boolean') return { kind: 'number', value: Number(value) };
  return new Parser(at.text(), at).parseAll();
}

/** A number, and the power of time in its unit: 0 for a count, and 1 for nanoseconds. */
export interface Quantity {
  value: number;
  timePower: number;
}

/** Gives the value of a name such as `waveform.period`, or of `len(waveform)` for the name `waveform.len`. */
export type Lookup = (name: string) => Quantity | undefined;

const count = (value: number): Quantity => ({ value, timePower: 0 });
const CONSTANTS = new Map<string, Quantity>([
  ...Object.entries({ ns: 1, us: 1e3, ms: 1e6, s: 1e9 }).map(
    ([unit, value]) => [unit, { value, timePower: 1 }] as const,
  ),
  ['True', count(1)],
  ['False', count(0)],
]);

/** Python rounds a half to the even neighbour. */
const roundHalfEven = (value: number): number =>
  Math.abs(value % 1) === 0.5 ? 2 * Math.round(value / 2) : Math.round(value);
const ROUNDINGS = new Map(
  Object.entries({ round: roundHalfEven, floor: Math.floor, ceil: Math.ceil, trunc: Math.trunc }),
);

function operate(operator: string, left: Quantity, right: Quantity, at: SpecValue): Quantity {
  if (operator === '*') return { value: left.value * right.value, timePower: left.timePower + right.timePower };
  if (operator === '**') return { value: left.value ** right.value, timePower: left.timePower * right.value };
  if (operator.startsWith('/')) {
    const value = left.value / right.value;
    return { value: operator === '//' ? Math.floor(value) : value, timePower: left.timePower - right.timePower };
  }
  if (left.timePower !== right.timePower && left.value !== 0 && right.value !== 0)
    at.fail('it adds a time and a plain number');
  const value = operator === '+' ? left.value + right.value : left.value - right.value;
  return { value, timePower: left.timePower || right.timePower };
}

export function evaluate(expression: Expression, at: SpecValue, lookup: Lookup = () => undefined): Quantity {
  const valueOf = (inner: Expression): Quantity => evaluate(inner, at, lookup);
  switch (expression.kind) {
    case 'number':
      return count(expression.value);
    case 'text':
      return at.fail(`'${expression.value}' is not a number`);
    case 'name':
      return lookup(expression.name) ?? CONSTANTS.get(expression.name) ?? at.fail(`'${expression.name}' is not known`);
    case 'operation':
      return operate(expression.operator, valueOf(expression.left), valueOf(expression.right), at);
    case 'call': {
      const { name, positional, named } = expression;
      const [argument] = positional;
      const rounding = ROUNDINGS.get(name);
      if (positional.length === 1 && named.size === 0) {
        if (rounding) return { ...valueOf(argument), value: rounding(valueOf(argument).value) };
        if (name === 'len' && argument.kind === 'name') {
          return lookup(`${argument.name}.len`) ?? at.fail(`there is no waveform '${argument.name}'`);
        }
      }
      return at.fail(
        `${name}(…) is not known here; there are len, ${[...ROUNDINGS.keys()].join(', ')}, each with one argument`,
      );
    }
  }
}
