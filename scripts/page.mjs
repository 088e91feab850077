// Bundles the viewer's page, with uPlot, so that it works offline and the package needs neither tool.
import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { filesBelow, root } from './project.mjs';

const modifiedAt = (path) => statSync(join(root, path), { throwIfNoEntry: false })?.mtimeMs ?? 0;

/** Writes dist/view/page, if its sources have changed. */
export async function buildPage() {
  const shared = [
    'lib/view/protocol.ts',
    'lib/view/integers.ts',
    'lib/common/format.ts',
    'package-lock.json',
    'scripts/page.mjs',
  ];
  const builtAt = modifiedAt('dist/view/page/main.js');
  if ([...filesBelow(['lib/view/page'], ''), ...shared].every((path) => modifiedAt(path) < builtAt)) return;
  const { build } = await import('esbuild');
  const notice = `/*! Includes uPlot.\n\n${readFileSync(join(root, 'node_modules/uplot/LICENSE'), 'utf8')}\n*/`;
  await build({
    absWorkingDir: root,
    entryPoints: ['main.ts', 'main.css', 'index.html', 'icon.svg'].map((name) => `lib/view/page/${name}`),
    outdir: 'dist/view/page',
    loader: { '.html': 'copy', '.svg': 'copy' },
    banner: { js: notice, css: notice },
    bundle: true,
    minify: true,
    target: ['chrome110', 'firefox115', 'safari16'],
  });
}
