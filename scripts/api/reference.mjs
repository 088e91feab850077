// The API reference, which TypeDoc makes from the doc comments.
import { join } from 'node:path';
import { Application, Comment, Converter, ReflectionKind } from 'typedoc';
import { MarkdownPageEvent } from 'typedoc-plugin-markdown';
import { root } from '../project.mjs';

const INDEX = `# API reference

| Module | |
| --- | --- |
| [\`daqio\`](tasks.md) | The tasks behind the commands, such as \`convert\` and \`histogram\`, and all of the two modules below |
| [\`daqio/fcio\`](fcio.md) | FlashCam's FCIO, also inside ORCA files |
| [\`daqio/rogue\`](rogue.md) | SLAC's Rogue files and streams |

\`npm run api\` generates these pages from the doc comments in \`lib/\`.
`;

/** Puts a link in the place of members that come from a type with an entry of its own. */
function linkInheritedMembers(project) {
  const types = project.getReflectionsByKind(ReflectionKind.ClassOrInterface);
  for (const type of types) {
    const bases = new Set();
    for (const member of type.children?.filter(({ inheritedFrom }) => inheritedFrom) ?? []) {
      const owner = project.getSymbolIdFromReflection(member)?.qualifiedName.split('.')[0];
      const base = types.find(({ name }) => name === owner);
      if (!base || member.kindOf(ReflectionKind.Constructor)) continue;
      bases.add(base);
      project.removeReflection(member);
    }
    const links = [...bases].map((target) => ({ kind: 'inline-tag', tag: '@link', text: target.name, target }));
    const parts = links.flatMap((link, i) => [{ kind: 'text', text: i ? ', ' : '\n\nAlso has the members of ' }, link]);
    if (parts.length > 0) (type.comment ??= new Comment()).summary.push(...parts, { kind: 'text', text: '.' });
  }
}

/** The exports, and the members of exported classes and interfaces, that have no doc comment. */
function undocumentedNames(project) {
  const exported = project.children.flatMap((module) => module.children);
  const members = exported
    .filter((one) => one.kindOf(ReflectionKind.ClassOrInterface))
    .flatMap((one) => one.children ?? []);
  const hasComment = (one) => [one, one.getSignature, ...(one.signatures ?? [])].some((part) => part?.comment);
  return [...exported, ...members]
    .filter((one) => !one.kindOf([ReflectionKind.Constructor, ReflectionKind.Reference]) && !hasComment(one))
    .map((one) => one.getFriendlyFullName());
}

const REPEATS = /^#+ ((Type )?Parameters|Returns|Inherited from|Overrides|Implement.*|Extend.*)\n/;

/** Drops the sections that only repeat a signature, and the headings that say nothing. */
function shorten(page) {
  const hasProse = (section) => /^[A-Z]/m.test(section);
  const sections = page.split(/^(?=#+ |\*\*\*$)/m).filter((section) => !REPEATS.test(section) || hasProse(section));
  return sections
    .join('')
    .replace(/^(\*\*\*|#+ (Get|Call) Signature|##### Constructor)\n\n/gm, '')
    .replace(/^#### .*\n\n(?=#{2,4} )/gm, '')
    .replace(/^# tasks$/m, '# `daqio`')
    .replace(/^# (\w+)$/m, '# `daqio/$1`');
}

/** Replaces `folder` with a page for each module. */
export async function writeReference(folder) {
  const app = await Application.bootstrapWithPlugins({
    plugin: ['typedoc-plugin-markdown'],
    tsconfig: join(root, 'tsconfig.json'),
    entryPoints: ['fcio', 'rogue', 'tasks'].map((name) => join(root, 'lib', name, 'index.ts')),
    out: folder,
    name: 'API reference',
    readme: 'none',
    router: 'module',
    logLevel: 'Warn',
    skipErrorChecking: true,
    disableSources: true,
    excludeInternal: true,
    excludeExternals: true,
    excludeProtected: false,
    validation: { notExported: false },
    expandParameters: true,
    expandObjects: true,
    groupOrder: ['Functions', 'Classes', 'Variables', 'Constructors', 'Properties', 'Accessors', 'Methods', '*'],
    hideBreadcrumbs: true,
    hidePageHeader: true,
    parametersFormat: 'table',
    propertiesFormat: 'table',
    typeDeclarationFormat: 'table',
    tableColumnSettings: { hideInherited: true, hideOverrides: true, hideSources: true, hideModifiers: true },
  });
  app.converter.on(Converter.EVENT_RESOLVE_BEGIN, ({ project }) => linkInheritedMembers(project));
  app.renderer.on(MarkdownPageEvent.END, (page) => {
    page.contents = page.url === 'README.md' ? INDEX : shorten(page.contents);
  });
  const project = await app.convert();
  if (project) await app.generateOutputs(project);
  if (!project || app.logger.hasErrors()) throw new Error('TypeDoc failed');
  const undocumented = undocumentedNames(project);
  if (undocumented.length > 0) throw new Error(`these public names have no doc comment:\n${undocumented.join('\n')}`);
}
