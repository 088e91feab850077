// Reads a `dsp_config` in all the spellings that dspeed has for a processor.
import { readSettingsFile } from '../../../io/settings-file';
import { checkColumnName, numpyType } from './columns';
import { type Expression, parseExpression } from './expression';
import { SpecValue } from './spec-value';

/** One output of a processor, with what its brackets and the processor's settings say about it. */
export interface ProcessorOutput {
  name: string;
  unit: string | undefined;
  shape: Expression | undefined;
  period: Expression | undefined;
  offset: Expression | undefined;
}

/** Both processors take a waveform and a number, and have two outputs. */
export interface Processor {
  name: 'presum' | 'saturation';
  input: string;
  parameter: Expression;
  outputs: ProcessorOutput[];
  /** What its outputs get beside `units`. */
  attributes: Record<string, string>;
  /** The values of names such as `db.bits`. */
  defaults: SpecValue;
  at: SpecValue;
}

export interface DspConfig {
  outputs: SpecValue[];
  processors: Processor[];
}

const SETTINGS = ['function', 'module', 'args', 'unit', 'defaults', 'prereqs', 'description', 'lh5_attrs'];
const KNOWN_FUNCTION = /^(?:dspeed|pygama\.dsp)\.processors\.(?:\w+\.)?(presum|saturation)$/;
const OUTPUT_SETTINGS = ['shape', 'dtype', 'unit', 'period', 'offset'];

/** The function's full name, and its arguments. */
function callOf(at: SpecValue): [string, Expression[]] {
  const [named, module, args] = [at.isMapping ? at.get('function') : at, at.get('module'), at.get('args')];
  const prefix = module.isMissing ? '' : `${module.text()}.`;
  const name = prefix + named.text().split('(')[0].trim();
  if (!KNOWN_FUNCTION.test(name)) {
    named.fail(`daqio has the processors presum and saturation of dspeed.processors, and not ${name}`);
  }
  const call = parseExpression(named);
  if (call.kind === 'name') return [name, args.items().map(parseExpression)];
  if (call.kind !== 'call' || call.named.size > 0 || !args.isMissing) {
    return named.fail('give the arguments in order, either in brackets or in args');
  }
  return [name, call.positional];
}

function outputOf(declared: Expression, unit: SpecValue, at: SpecValue): ProcessorOutput {
  if (declared.kind !== 'name' && declared.kind !== 'call') at.fail('its last two arguments must name its outputs');
  const { positional = [], named = [] } = declared.kind === 'call' ? declared : {};
  const settings = new Map([
    ...positional.map((value, i) => [OUTPUT_SETTINGS[i < 2 ? i : -1] ?? 'third argument', value] as const),
    ...named,
  ]);
  const unknown = [...settings.keys()].find((name) => !OUTPUT_SETTINGS.includes(name));
  if (unknown) at.fail(`the output ${declared.name} takes ${OUTPUT_SETTINGS.join(', ')}, and no ${unknown}`);
  const textOf = (name: string): string | undefined => {
    const value = settings.get(name);
    if (value === undefined) return undefined;
    return value.kind === 'text' ? value.value : value.kind === 'name' ? value.name : at.fail(`${name} must be a text`);
  };
  if (numpyType(textOf('dtype') ?? 'float32', at) !== 'f32') {
    at.fail(`the output ${declared.name} is computed in float32; dtype_conv can give it another type`);
  }
  return {
    name: checkColumnName(declared.name, at),
    unit: textOf('unit') ?? (unit.isMissing ? undefined : unit.text()),
    shape: settings.get('shape'),
    period: settings.get('period'),
    offset: settings.get('offset'),
  };
}

function processorOf(key: string, at: SpecValue): Processor {
  if (typeof at.value !== 'string') at.entries(SETTINGS);
  const [fullName, [input, parameter, ...declared]] = callOf(at);
  const name = fullName.endsWith('presum') ? 'presum' : 'saturation';
  if (declared.length !== 2) at.fail(`${name} takes four arguments: a waveform, a number, and its two outputs`);
  if (input.kind !== 'name') at.fail('its first argument must be the name of a waveform');
  const keyNames = key.split(/[\s,]+/).filter(Boolean);
  const units = Array.isArray(at.get('unit').value) ? at.get('unit').items() : undefined;
  if (units && units.length !== keyNames.length) at.get('unit').fail('a list needs a unit for each output');
  const outputs = declared.map((one) => {
    const position = keyNames.indexOf('name' in one ? one.name : '');
    if (position < 0) at.fail("each of its last two arguments must be one of the outputs in the processor's key");
    return outputOf(one, units?.[position] ?? at.get('unit'), at);
  });
  const attributes = Object.fromEntries(
    at
      .get('lh5_attrs')
      .optionalEntries()
      .map(([own, value]) => [own, value.text()]),
  );
  if (!at.get('description').isMissing) attributes.description = at.get('description').text();
  return { name, input: input.name, parameter, outputs, attributes, defaults: at.get('defaults'), at };
}

/** The config may be given in the spec, or as the path of a file. */
export function parseDspConfig(given: SpecValue): DspConfig {
  const at = typeof given.value === 'string' ? new SpecValue(readSettingsFile(given.value), given.value) : given;
  at.entries(['outputs', 'processors']);
  const processors = at
    .get('processors')
    .entries()
    .map(([key, processor]) => processorOf(key, processor));
  const seen = new Set<string>();
  for (const { outputs, at: place } of processors) {
    for (const { name } of outputs) if (seen.size === seen.add(name).size) place.fail(`${name} is computed twice`);
  }
  return { outputs: at.get('outputs').items(), processors };
}
