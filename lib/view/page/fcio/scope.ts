import { ask, Loader, type Parameters } from '../api';
import type { Chart } from '../chart';
import { changeDetector } from '../dom';

/** Which part of the source a summary covers. */
export interface Scope {
  /** Undefined until the scan has come to it. */
  setup: string | undefined;
  /** What to say until then. */
  absent: string;
  /** Changes as more is read. */
  version: string;
}

/** Fetches a summary of the run again whenever its question has changed, or more has been read. */
export class Summary<T> {
  private readonly hasChanged: (question: unknown) => boolean = changeDetector();
  private readonly loader: Loader<[T, Parameters]>;
  private scope: Scope | undefined;

  /** `show` also gets the parameters that the reply answers. */
  constructor(
    route: string,
    private readonly parameters: () => Parameters,
    show: (reply: T, asked: Parameters) => void,
    chart: Pick<Chart, 'say'>,
  ) {
    const load = async (signal: AbortSignal): Promise<[T, Parameters]> => {
      const asked = { setup: this.scope?.setup, ...parameters() };
      return [await ask<T>(route, asked, { signal }), asked];
    };
    this.loader = new Loader(
      (signal) => (this.scope?.setup ? load(signal) : void chart.say(this.scope?.absent ?? 'Loading…')),
      (answer) => show(...answer),
      (message) => chart.say(message, true),
    );
  }

  update(scope: Scope | undefined = this.scope): void {
    this.scope = scope;
    if (this.hasChanged([scope, this.parameters()])) this.loader.refresh();
  }
}
