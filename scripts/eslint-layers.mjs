// An ESLint rule that keeps the folders of lib/ apart. It sees every kind of import, of types and on demand too.
import { dirname, relative, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

const LIB = fileURLToPath(new URL('../lib', import.meta.url));

/** From the top down. A folder may import from its own layer and from those below it. */
const LAYERS = [
  ['index', 'cli'],
  ['view'],
  ['tasks'],
  ['draw'],
  ['fcio', 'rogue'],
  ['io'],
  ['native', 'common', 'errors'],
];

/** What only lib/fcio may know: the reader's table, its blocks and its cursor. Others use lib/fcio/entries.ts. */
const FCIO_INTERNALS = /^fcio\/(table|block|reader\/(cursor|feed|reading|stream-state))$/;

const folderOf = (module) => module.split('/')[0];
const depthOf = (module) => LAYERS.findIndex((folders) => folders.includes(folderOf(module)));
const moduleOf = (path) => relative(LIB, path).replace(/\.[jt]s$/, '');

/** Says what is wrong if the module `from` imports the module `to`. Both are paths in lib/, with no ending. */
function objectionTo(from, to) {
  const unplaced = [from, to].find((module) => depthOf(module) < 0);
  if (unplaced !== undefined) return `lib/${folderOf(unplaced)} has no layer; give it one in scripts/eslint-layers.mjs`;
  if (depthOf(to) < depthOf(from)) return `lib/${folderOf(from)} must not import lib/${folderOf(to)}, a layer above it`;
  if (FCIO_INTERNALS.test(to) && folderOf(from) !== 'fcio')
    return `only lib/fcio may import ${to}; see fcio/entries.ts`;
  return undefined;
}

export const layers = {
  meta: { type: 'problem', schema: [] },
  create(context) {
    const from = moduleOf(context.filename);
    const checkImport = (node) => {
      const name = (node.source ?? node.argument?.literal ?? node.arguments?.[0])?.value;
      if (typeof name !== 'string' || !name.startsWith('.')) return;
      const message = objectionTo(from, moduleOf(resolve(dirname(context.filename), name)));
      if (message) context.report({ node, message });
    };
    // These reach the cursor and the table with no import.
    const checkMember = (node) => {
      if (folderOf(from) === 'fcio') return;
      context.report({ node, message: "only lib/fcio may use the reader's cursor and table; see fcio/entries.ts" });
    };
    return {
      'ImportDeclaration, ImportExpression, TSImportType, ExportAllDeclaration, ExportNamedDeclaration': checkImport,
      'CallExpression[callee.name="require"]': checkImport,
      'CallExpression[callee.property.name=/^(cursor|reading)$/]': checkMember,
    };
  },
};
