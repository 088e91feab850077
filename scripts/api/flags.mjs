// The command line as lines, one for each promise.

function valueLines(label, { argChoices = [], defaultValue }) {
  const lines = argChoices.map((choice) => `${label} takes ${choice}`);
  return defaultValue === undefined ? lines : [...lines, `${label} is by default ${JSON.stringify(defaultValue)}`];
}

/** The lines for a commander `command` and those below it. */
export function flagLines(command, name = command.name()) {
  // An operand that takes many words also takes one or two.
  const declared = command.registeredArguments;
  const places = declared.at(-1)?.variadic ? [...declared, declared.at(-1)] : declared;
  const operands = places.flatMap((operand, i) => [
    `${name} operand ${i + 1}`,
    ...(operand.variadic && i < declared.length ? [`${name} operand ${i + 1}...`] : []),
    ...valueLines(`${name} operand ${i + 1}`, operand),
  ]);
  const options = command.options.flatMap((option) => {
    const value = (option.required ? ' <value>' : option.optional ? ' [value]' : '') + (option.variadic ? '...' : '');
    const spellings = [option.long, option.short].filter(Boolean).map((flag) => `${name} ${flag}${value}`);
    return [...spellings, ...valueLines(`${name} ${option.long}`, option)];
  });
  // A line for each number of operands that is enough.
  const mandatory = command.options.filter((option) => option.mandatory).map(({ long }) => long);
  const needs = Array.from({ length: places.length + 1 }, (_, count) => count)
    .slice(declared.filter(({ required }) => required).length)
    .map((count) => `${name} needs ${[`${count} operands`, ...mandatory].join(', ')}`);
  const below = command.commands.flatMap((child) =>
    [child.name(), ...child.aliases()].flatMap((word) => flagLines(child, `${name} ${word}`)),
  );
  return [...needs, ...operands, ...options, ...below];
}
