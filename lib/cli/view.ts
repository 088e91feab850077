import { once } from 'node:events';
import type { Command } from 'commander';
import { reportWarning, tell } from './exit';
import { addFlags, type Flags } from './flags';
import { parseInteger } from './options';
import { print } from './output';
import { optionsOf } from './task';

interface ViewFlags extends Flags {
  host: string;
  port?: number;
  maxRate: number;
  field?: string;
}

const DEFAULT_PORT = 8250;

const HELP = `
A peer is waited for, and its last events stay on the page when it has ended. Ctrl-C ends the viewer.
The page has no password: to look from another machine, prefer a tunnel (ssh -L ${DEFAULT_PORT}:localhost:${DEFAULT_PORT}) to --host.

Examples:
  daqio view run.fcio
  daqio view run.fcio --field AoE --where trapEmax=2000: --pulse pulse.yaml
  daqio view run.dat.1 --layout frame:uint32,samples:uint16[]
  daqio view run.orca --follow
  daqio view tcp://connect/3000/daq-host`;

async function view(names: string[], flags: ViewFlags): Promise<void> {
  const options = { ...optionsOf(flags), defaultPort: DEFAULT_PORT, onWarning: reportWarning };
  const server = await (await import('../view/view.js')).view(names, options);
  try {
    const ended = Promise.race([once(process, 'SIGINT'), once(process, 'SIGTERM')]);
    if (!server.isLoopback) reportWarning('anyone who can reach this port can read the data');
    await print(`${server.url}\n`);
    if (process.stderr.isTTY) tell('open that address in a browser; Ctrl-C ends the viewer');
    await ended;
  } finally {
    server.close();
  }
}

export function addView(program: Command): void {
  const command = program
    .command('view')
    .description('serve a web page that shows files or live peers')
    .argument('<source...>', 'FCIO, ORCA or Rogue files, folders or peers; - is standard input')
    .option('--port <port>', `0 takes any (default: ${DEFAULT_PORT}, or any if that is in use)`, parseInteger(0, 65535))
    .option('--host <host>', 'the address to listen on', '127.0.0.1')
    .option(
      '--max-rate <events>',
      "how many of a peer's events a second are in spectra; 0 is all",
      parseInteger(),
      1000,
    )
    .option('--field <name>', 'the spectrum to start with (default: fpga_energy if it is an energy, or else trapEmax)');
  addFlags(command, ['pulse', 'where', 'layout', 'configChannel', 'segments', 'stream', 'recover', 'timeout', 'follow'])
    .addHelpText('after', HELP)
    .action(view);
}
