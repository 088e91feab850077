import { once } from 'node:events';
import { existsSync, statSync } from 'node:fs';
import type { Command } from 'commander';
import type { ViewServer } from '../view/server';
import type { Origin } from '../view/source';
import { tell, UsageError } from './exit';
import { addInputOptions, type InputOptions, openInput, pathOf } from './input';
import { parseInteger } from './options';
import { print } from './output';
import { addRogueOptions, type RogueOptions } from './rogue/options';

interface ViewCommandOptions extends InputOptions, RogueOptions {
  host: string;
  port?: number;
  maxRate: number;
}

const DEFAULT_PORT = 8250;

const HELP = `
A peer is waited for, and its last events stay on the page when it has ended. Ctrl-C ends the viewer.
The page has no password: to look from another machine, prefer a tunnel (ssh -L ${DEFAULT_PORT}:localhost:${DEFAULT_PORT}) to --host.

Examples:
  daqio view run.fcio
  daqio view run.dat.1 --config-channel 1
  daqio view run.orca --follow
  daqio view tcp://connect/3000/daq-host`;

function originOf(name: string, options: InputOptions): Origin {
  const path = pathOf(name);
  // A split Rogue run may be named without its .1.
  const peer = path === name && !existsSync(name) && existsSync(`${name}.1`) ? `${name}.1` : name;
  const status = path === undefined ? undefined : statSync(path, { throwIfNoEntry: false });
  const isPeer = path === undefined || (status !== undefined && !status.isFile() && !status.isDirectory());
  if (options.follow && !isPeer && peer === name) statSync(path);
  const access = isPeer ? 'peer' : options.follow ? 'growing' : 'file';
  return { name, peer, access, open: (signal) => openInput(peer, { ...options, follow: access !== 'file' }, signal) };
}

async function view(names: string[], options: ViewCommandOptions): Promise<void> {
  const { host, port, stream: streamid, recover, configChannel, maxRate } = options;
  if (host.trim() === '') throw new UsageError('--host takes a name or an address, such as localhost or 0.0.0.0');
  const [{ serve }, { ViewedSource }] = await Promise.all([import('../view/server.js'), import('../view/source.js')]);
  const onProblem = (error: Error): void => tell(`warning: ${error.message}`);
  const settings = { streamid, recover, configChannel, maxRate, onProblem };
  const sources = [...new Set(names)].map((name) => new ViewedSource(originOf(name, options), settings));
  let server: ViewServer | undefined;
  try {
    await Promise.all(sources.map((source) => source.start()));
    server = await serve(sources, host, port ?? DEFAULT_PORT).catch((error: NodeJS.ErrnoException) => {
      if (error.code !== 'EADDRINUSE') throw error;
      if (port === undefined) return serve(sources, host, 0);
      throw new Error(`port ${port} of ${host} is in use; --port 0 takes any that is free`);
    });
    const ended = Promise.race([once(process, 'SIGINT'), once(process, 'SIGTERM')]);
    if (!server.isLoopback) tell('warning: anyone who can reach this port can read the data');
    await print(`${server.url}\n`);
    if (process.stderr.isTTY) tell('open that address in a browser; Ctrl-C ends the viewer');
    await ended;
  } finally {
    server?.close();
    for (const source of sources) source.close();
  }
}

export function addView(program: Command): void {
  const command = program
    .command('view')
    .description('serve a web page that shows files or live peers')
    .argument('<source...>', 'FCIO, ORCA or Rogue files or peers; - is standard input')
    .option(
      '--port <port>',
      `0 takes any; by default ${DEFAULT_PORT}, or any if that is in use`,
      parseInteger(0, 65535),
    )
    .option('--host <host>', 'the address to listen on', '127.0.0.1')
    .option(
      '--max-rate <events>',
      "how many of a peer's events fill the spectrum each second; 0 is all",
      parseInteger(),
      1000,
    )
    .addHelpText('after', HELP);
  addRogueOptions(command, ['configChannel']);
  addInputOptions(command).action(view);
}
