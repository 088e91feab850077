// The page that runs in the browser. It asks the server for its state (api.ts, with the types of ../protocol.ts), and
// shows the panels of fcio/ or rogue/ inside a common frame (shell.ts). What is selected is kept in the URL
// (address.ts), so that a view can be bookmarked.
import type { State } from '../protocol';
import { address } from './address';
import { ask, request, sourceIndex } from './api';
import { changeDetector } from './dom';
import { FcioPage } from './fcio/page';
import { RoguePage } from './rogue/page';
import { type Page, Shell } from './shell';
import { startTheme } from './theme';

const BUSY_POLL_MS = 200;
const IDLE_POLL_MS = 1000;

function isBusy(state: State): boolean {
  if (state.phase === 'waiting' || state.phase === 'reading') return true;
  return state.format === 'Rogue'
    ? !!state.replay?.isOpen
    : !!state.format && state.amplitudes.some(({ isScanning }) => isScanning);
}

async function start(): Promise<void> {
  startTheme();
  const shell = new Shell(await request<string[]>('api/sources'));
  const hasChanged = changeDetector();
  let page: Page | undefined;
  let launch: number | undefined;
  let wake = (): void => undefined;
  address.onChange(() => ((address.count('source') ?? 0) === sourceIndex ? page?.reload() : location.reload()));

  const take = (state: State): void => {
    // Another viewer has taken the port, perhaps with other data.
    if (state.launch !== (launch ??= state.launch)) return location.reload();
    shell.update(state);
    if (!page && state.format) {
      page = state.format === 'Rogue' ? new RoguePage(state, () => wake()) : new FcioPage(state);
      shell.show(page);
    }
    if (hasChanged(state)) page?.update(state);
  };

  for (;;) {
    const state = await ask<State>('state').catch((error: Error) => shell.disconnect(error.message));
    if (state) take(state);
    await new Promise<void>((resolve) =>
      setTimeout((wake = resolve), state && isBusy(state) ? BUSY_POLL_MS : IDLE_POLL_MS),
    );
  }
}

void start();
