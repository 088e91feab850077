// The command line as lines, one for each promise.

function valueLines(label, { argChoices = [], defaultValue }) {
  const lines = argChoices.map((choice) => `${label} takes ${choice}`);
  return defaultValue === undefined ? lines : [...lines, `${label} is by default ${JSON.stringify(defaultValue)}`];
}

/** The lines for a commander `command` and those below it. */
export function flagLines(command, name = command.name()) {
  const operands = command.registeredArguments.flatMap((operand, i) => [
    `${name} operand ${i + 1}${operand.variadic ? '...' : ''}`,
    ...valueLines(`${name} operand ${i + 1}`, operand),
  ]);
  const options = command.options.flatMap((option) => {
    const value = (option.required ? ' <value>' : option.optional ? ' [value]' : '') + (option.variadic ? '...' : '');
    const spellings = [option.long, option.short].filter(Boolean).map((flag) => `${name} ${flag}${value}`);
    return [...spellings, ...valueLines(`${name} ${option.long}`, option)];
  });
  const needs = [
    `${command.registeredArguments.filter(({ required }) => required).length} operands`,
    ...command.options.filter(({ mandatory }) => mandatory).map(({ long }) => long),
  ];
  const below = command.commands.flatMap((child) =>
    [child.name(), ...child.aliases()].flatMap((word) => flagLines(child, `${name} ${word}`)),
  );
  return [`${name} needs ${needs.join(', ')}`, ...operands, ...options, ...below];
}
