import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Command } from 'commander';
import { UsageError } from './exit';
import { print } from './output';

interface ConfigOptions {
  cflags?: boolean;
  libs?: boolean;
  static?: boolean;
  prefix?: boolean;
  pkgconfigdir?: boolean;
  cmakedir?: boolean;
}

const ROOT = join(__dirname, '..', '..');

/** The folder that holds libfcio's `include` and `lib`: the prebuilt one, or else one that is built now. */
function findLibrary(): string {
  const prebuilt = join(ROOT, 'prebuilds', `${process.platform}-${process.arch}`, 'libfcio');
  // Where the addon was compiled here, the prebuilds are stale or do not suit the machine.
  const isCompiledHere = existsSync(join(ROOT, 'build', 'Release', 'daqio.node'));
  if (!isCompiledHere && existsSync(join(prebuilt, 'lib', 'libfcio.a'))) return prebuilt;
  // Standard output is for the flags alone.
  const build = spawnSync(process.execPath, [join(ROOT, 'scripts', 'libfcio.mjs')], { stdio: ['ignore', 2, 2] });
  if (build.status === 0) return join(ROOT, 'build', 'libfcio');
  throw new Error(
    `libfcio could not be built in ${ROOT}. That needs CMake 3.19, a C++20 compiler, and the right to write there`,
  );
}

function linkFlags(lib: string, isStatic: boolean): string[] {
  const system = ['-lm', '-pthread'];
  if (!isStatic) return [`-L${lib}`, `-Wl,-rpath,${lib}`, '-lfcio', ...system];
  // The build knows whether the C++ runtime went into the archive.
  const [, runtime = ''] = /^Libs\.private:(.*)$/m.exec(readFileSync(join(lib, 'pkgconfig', 'fcio.pc'), 'utf8')) ?? [];
  return [join(lib, 'libfcio.a'), ...runtime.split(' ').filter(Boolean), ...system];
}

/** As pkg-config does, for make and `eval`. Other characters stay, so that a plain `$(…)` works too. */
function escapeForShell(flag: string): string {
  return flag.replace(/[\s"'\\$`&;|<>()*?[\]#]/g, '\\$&');
}

async function config(options: ConfigOptions): Promise<void> {
  if (Object.keys(options).length === 0) {
    throw new UsageError('config needs --cflags, --libs, --prefix, --pkgconfigdir or --cmakedir');
  }
  const prefix = findLibrary();
  const lib = join(prefix, 'lib');
  const flags = [
    ...(options.cflags ? [`-I${join(prefix, 'include')}`] : []),
    ...(options.libs || (options.static && !options.cflags) ? linkFlags(lib, options.static === true) : []),
  ];
  const lines = [
    flags.map(escapeForShell).join(' '),
    options.prefix && prefix,
    options.pkgconfigdir && join(lib, 'pkgconfig'),
    options.cmakedir && join(lib, 'cmake', 'fcio'),
  ];
  await print(`${lines.filter(Boolean).join('\n')}\n`);
}

export function addConfig(program: Command): void {
  program
    .command('config')
    .description('print the flags that build a C or C++ program with libfcio')
    .option('--cflags', "the compiler's flags")
    .option('--libs', "the linker's flags, for the shared library")
    .option('--static', 'link the static library instead')
    .option('--prefix', 'the folder that holds include and lib, which can be copied elsewhere')
    .option('--pkgconfigdir', 'the folder for PKG_CONFIG_PATH')
    .option('--cmakedir', "the folder for CMake's fcio_DIR")
    .addHelpText('after', '\nExample:\n  cc program.c $(daqio config --cflags --libs)')
    .action(config);
}
