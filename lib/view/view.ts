// The viewer: a web server, and the page in page/ that it serves. protocol.ts declares what passes between the two.
//
// Each source (source.ts) is read once from start to end, which pass.ts tracks, while the page asks for single events
// and for sums. fcio/ and rogue/ answer those questions for their formats. server.ts turns requests into calls of their
// routes, and guard.ts refuses requests from other web sites.
import { UsageError } from '../common/arguments';
import type { Warn } from '../common/warnings';
import { parseLayout } from '../rogue/frames/layout';
import { dependsOnEarlierEvents, SPECTRUM_FIELDS } from './fcio/measurer';
import type { ViewOptions } from './pass';
import { serve, type ViewServer } from './server';
import { listSources, ViewedSource } from './source';

export interface ServeOptions extends Omit<ViewOptions, 'field' | 'layout' | 'onProblem'> {
  host: string;
  /** Without a port, it takes `defaultPort`, or any if that is in use. */
  port?: number;
  defaultPort: number;
  field?: string;
  layout?: unknown;
  segments?: boolean;
  onWarning: Warn;
}

/** Later files are read only when a page asks for them, since a folder may hold hundreds. */
const FILES_STARTED_AT_ONCE = 8;

function checkViewOptions(options: ServeOptions): ViewOptions {
  const field = SPECTRUM_FIELDS.find((known) => known === options.field);
  if (field !== options.field) throw new UsageError(`--field takes one of ${SPECTRUM_FIELDS.join(', ')}`);
  const unfit = Object.keys(options.where ?? {}).find(dependsOnEarlierEvents);
  if (unfit) throw new UsageError(`the viewer cannot select by ${unfit}, which depends on other events; hist can`);
  if (options.host.trim() === '')
    throw new UsageError('--host takes a name or an address, such as localhost or 0.0.0.0');
  const layout = options.layout === undefined ? undefined : parseLayout(options.layout);
  return { ...options, field, layout, onProblem: (error) => options.onWarning(error.message) };
}

/** Starts to read the sources, and serves them until `close`. */
export async function view(names: readonly string[], options: ServeOptions): Promise<ViewServer> {
  const { host, port, defaultPort, segments, onWarning } = options;
  const checked = checkViewOptions(options);
  const sources = listSources(names, segments, onWarning).map((peers) => new ViewedSource(peers, checked));
  const closeSources = (): void => sources.forEach((source) => source.close());
  try {
    const first = sources.filter((source, i) => source.isLive || i < FILES_STARTED_AT_ONCE);
    await Promise.all(first.map((source) => source.start()));
    const server = await serve(sources, host, port ?? defaultPort).catch((error: NodeJS.ErrnoException) => {
      if (error.code !== 'EADDRINUSE') throw error;
      if (port === undefined) return serve(sources, host, 0);
      throw new Error(`port ${port} of ${host} is in use; --port 0 takes any that is free`);
    });
    return { ...server, close: () => (server.close(), closeSources()) };
  } catch (error) {
    closeSources();
    throw error;
  }
}
