// Work that waits is written once, as a generator, and serves both the blocking loop and the asynchronous one.

/** One wait, in both its forms. */
interface Step {
  block(): unknown;
  start(): Promise<unknown>;
}

/** Work that has to wait now and then, and ends with a `Result`. */
export type Steps<Result> = Generator<Step, Result, unknown>;

export function* step<Result>(block: () => Result, start: () => Promise<Result>): Steps<Result> {
  return (yield { block, start }) as Result;
}

export function runBlocking<Result>(steps: Steps<Result>): Result {
  let state = steps.next();
  while (!state.done) {
    let value;
    try {
      value = state.value.block();
    } catch (error) {
      state = steps.throw(error);
      continue;
    }
    state = steps.next(value);
  }
  return state.value;
}

export async function runAsync<Result>(steps: Steps<Result>): Promise<Result> {
  let state = steps.next();
  while (!state.done) {
    state = await state.value.start().then(
      (value) => steps.next(value),
      (error: unknown) => steps.throw(error),
    );
  }
  return state.value;
}
