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
    .replace(/^#.*|^static inline[^]*?^}/gm, '')
    .replace(
      /typedef enum[\w ]*{([^}]*)} (\w+);/g,
      take((body, name) => split(body, ',').map((item) => `${name} has ${item}`)),
    )
    .replace(
      /typedef struct[\w ]*{([^}]*)} (\w+);/g,
      take((body, name) => {
        const fields = split(body, ';').map((field, i) => `${name} field ${i + 1}: ${field}`);
        return [...fields, `${name} ends after field ${fields.length}`];
      }),
    );
  return [...lines, ...split(declarations, ';')];
}
