import { address } from './address';

export type Parameters = Record<string, string | number | undefined>;

/** An answer that takes longer is given up for a newer question. */
const PATIENCE_MS = 250;

export const sourceIndex: number = address.count('source') ?? 0;

export async function request<T>(path: string, init: RequestInit = {}): Promise<T> {
  const response = await fetch(path, init).catch(() => {
    throw new Error('The viewer does not answer');
  });
  const body = (await response.json()) as T & { error: string };
  if (!response.ok) throw new Error(body.error);
  return body;
}

/** Asks about the page's source. */
export function ask<T>(route: string, parameters: Parameters = {}, init: RequestInit = {}): Promise<T> {
  const given = Object.entries(parameters).flatMap(([name, value]) =>
    value === undefined ? [] : [[name, `${value}`]],
  );
  return request(`api/${sourceIndex}/${route}?${new URLSearchParams(given)}`, init);
}

/** Keeps one part of the page up to date, with one request under way at most. */
export class Loader<T> {
  private running: AbortController | undefined;
  private isStale: boolean = false;

  /** `load` gives undefined if there is nothing to ask for. `busy` is marked while it runs. */
  constructor(
    private readonly load: (signal: AbortSignal) => Promise<T> | undefined,
    private readonly show: (value: T) => void,
    private readonly fail: (message: string) => void,
    private readonly busy?: Element,
  ) {}

  /** The question has changed. A held key still draws as it goes, since a quick answer is waited for. */
  reload(): void {
    const { running } = this;
    if (!running) return void this.run();
    this.isStale = true;
    setTimeout(() => this.running === running && running.abort(), PATIENCE_MS);
  }

  /** The answer may have changed. */
  refresh(): void {
    if (this.running) this.isStale = true;
    else void this.run();
  }

  private async run(): Promise<void> {
    const { signal } = (this.running = new AbortController());
    this.isStale = false;
    this.busy?.setAttribute('aria-busy', 'true');
    try {
      const value = await this.load(signal);
      if (value !== undefined) this.show(value);
    } catch (error) {
      if (!signal.aborted) this.fail((error as Error).message);
    }
    this.running = undefined;
    this.busy?.removeAttribute('aria-busy');
    if (this.isStale) void this.run();
  }
}
