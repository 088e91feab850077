type Library = typeof import('js-yaml', { with: { 'resolution-mode': 'import' } });

let loaded: Library | undefined;

/** js-yaml, loaded with the first config record. */
export function yaml(): Library {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- records() is synchronous, so import() will not do
  return (loaded ??= require('js-yaml') as Library);
}

export type YamlEvent = ReturnType<Library['parseEvents']>[number];
