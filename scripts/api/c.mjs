// A C header as lines, one for each macro, function, constant and field. A struct's fields are numbered and counted,
// since compiled programs depend on its layout.

const tidy = (text) => text.replace(/\s+/g, ' ').replace(/\( /g, '(').trim();
const split = (text, separator) => text.split(separator).map(tidy).filter(Boolean);

export function headerLines(header) {
  const lines = [];
  const take =
    (describe) =>
    (_, ...groups) => (lines.push(...describe(...groups)), '');
  const declarations = header
    .replace(/\/\*[^]*?\*\/|\/\/.*|\\\n/g, ' ')
    .replace(/#ifdef __cplusplus[^]*?#endif/g, '')
    .replace(
      /^#define (\S+ +\S.*)/gm,
      take((macro) => [`#define ${tidy(macro)}`]),
    )
    // The names in an unnamed union share one place in their struct.
    .replace(/__extension__ union {([^}]*)}/g, (_, body) => split(body, ';').join('|'))
    .replace(/^#.*|^static inline[^]*?^}/gm, '')
    .replace(
      /typedef enum[\w ]*{([^}]*)} (\w+);/g,
      take((body, name) => split(body, ',').map((item) => `${name} has ${item}`)),
    )
    .replace(
      /typedef struct[\w ]*{([^}]*)} (\w+);/g,
      take((body, name) => {
        const places = split(body, ';');
        const fields = places.flatMap((place, i) => split(place, '|').map((one) => `${name} field ${i + 1}: ${one}`));
        return [...fields, `${name} ends after field ${places.length}`];
      }),
    );
  return [...lines, ...split(declarations, ';')];
}
