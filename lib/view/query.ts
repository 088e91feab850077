import { parseNumberList } from '../common/format';

/** A request that cannot be met. The page shows the message. */
export class Refusal extends Error {
  constructor(
    readonly status: 400 | 403 | 404 | 405,
    message: string,
  ) {
    super(message);
  }
}

/** A request's parameters. `signal` aborts when the browser has stopped waiting. */
export class Query {
  constructor(
    private readonly parameters: URLSearchParams,
    readonly signal: AbortSignal,
  ) {}

  text(name: string): string | undefined {
    return this.parameters.get(name) ?? undefined;
  }

  number(name: string): number | undefined {
    return this.parsed(name, 'a number', (text) => (text.trim() && Number.isFinite(+text) ? +text : undefined));
  }

  count(name: string): number | undefined {
    return this.parsed(name, 'an integer of 0 or more', (text) => (/^\d{1,15}$/.test(text) ? +text : undefined));
  }

  /** The event or record that is asked for. */
  position(): number | 'latest' {
    return this.text('n') === 'latest' ? 'latest' : (this.count('n') ?? 0);
  }

  list(name: string): number[] | undefined {
    return this.parsed(name, 'a list such as 0,3,8-11', (text) => (text === '' ? [] : parseNumberList(text)));
  }

  private parsed<T>(name: string, takes: string, parse: (text: string) => T | undefined): T | undefined {
    const text = this.text(name);
    if (text === undefined) return undefined;
    const value = parse(text);
    if (value === undefined) throw new Refusal(400, `${name} must be ${takes}, but is '${text}'`);
    return value;
  }
}

export type Routes = Record<string, (query: Query) => unknown>;
