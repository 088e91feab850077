// Bundles the viewer's page, with uPlot, so that it works offline and the package needs neither tool.
import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { filesBelow, root } from './project.mjs';

const modifiedAt = (path) => statSync(join(root, path), { throwIfNoEntry: false })?.mtimeMs ?? 0;

/** Writes dist/view/page, if its sources have changed. */
export async function buildPage() {
  // The page imports some files from the folders above its own.
  const sources = [...filesBelow(['lib/view', 'lib/common', 'lib/draw'], ''), 'package-lock.json', 'scripts/page.mjs'];
  const builtAt = modifiedAt('dist/view/page/main.js');
  if (sources.every((path) => modifiedAt(path) < builtAt)) return;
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
