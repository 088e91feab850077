import { basename } from 'node:path';
import { UsageError } from '../../common/arguments';
import type { Curve, Figure } from '../../draw/chart';
import type { RunInput } from '../../io/inputs';
import type { OpenSource } from '../../io/source';
import { ConfigChannels } from '../../rogue/config/channels';
import type { RogueHeader } from '../../rogue/file/headers';
import { arrayTypeOf, asArray, type NumberType } from '../../rogue/frames/as-array';
import { parseLayout, type PayloadLayout } from '../../rogue/frames/layout';
import type { Pass } from '../pass';
import type { PlotOptions } from './plot';

type Found = [header: RogueHeader, payload: Buffer, path: string];

const numbersOf = (values: ArrayLike<number | bigint>): number[] => Array.from(values, Number);

/** With `channels`, the position counts the records of those channels alone. */
async function findRecord(pass: Pass, source: OpenSource, run: RunInput[], options: PlotOptions): Promise<Found> {
  const { name } = source.identity;
  const { event: wanted, channels, configChannel } = options;
  const configs = new ConfigChannels(name, configChannel, (error) => pass.damage.report(error));
  let found: Found | undefined;
  let count = 0;
  const visit = (header: RogueHeader, payload: Buffer, path: string): undefined => {
    if (configs.take(header, payload) || channels?.includes(header.channel) === false) return;
    if (count++ === wanted) found = [header, Buffer.from(payload), path];
  };
  await pass.readRecords(source, run, visit, () => found !== undefined);
  if (found) return found;
  const scope = channels ? ' in these channels' : '';
  throw new Error(
    `${name} has no data record ${wanted}${scope}: it has ${count > 0 ? `${count}, counted from 0` : 'none'}`,
  );
}

function plainCurve(pass: Pass, place: string, payload: Buffer, type: NumberType): number[] {
  const size = arrayTypeOf(type).BYTES_PER_ELEMENT;
  const rest = payload.length % size;
  if (payload.length < size) throw new Error(`${place} has ${rest} bytes, too few for one ${type}`);
  if (rest > 0) pass.warn(`the last ${rest} of the ${payload.length} bytes of ${place} make no ${type}`);
  return numbersOf(asArray(payload, type, 0, (payload.length - rest) / size));
}

/** The layout's arrays as curves, and its single numbers as text. */
function layoutParts(layout: PayloadLayout, payload: Buffer, only: string | undefined): [Curve[], string[]] {
  const arrays = layout.columns.filter(({ name, isArray }) => isArray && (only ?? name) === name);
  const singles = layout.columns.filter(({ isArray }) => !isArray);
  return [
    arrays.map((field) => ({ label: field.name, values: numbersOf(layout.read(field, payload)) })),
    singles.map((field) => `${field.name} ${layout.read(field, payload)[0]}`),
  ];
}

export async function recordFigure(
  pass: Pass,
  source: OpenSource,
  run: RunInput[],
  options: PlotOptions,
): Promise<Figure> {
  const { event: n, type = 'uint16', field } = options;
  const layout = options.layout === undefined ? undefined : parseLayout(options.layout);
  if (field !== undefined && !layout) throw new UsageError('--field needs --layout');
  if (layout && !layout.columns.some(({ name, isArray }) => isArray && (field ?? name) === name)) {
    throw new UsageError(`the layout has no array ${field === undefined ? '' : `named ${field} `}to draw`);
  }
  const [{ channel, error, offset }, payload, path] = await findRecord(pass, source, run, options);
  const place = `record ${n} of ${source.identity.name}`;
  const misfit = layout?.misfit(payload.length);
  if (misfit) throw new Error(`${path}: at byte ${offset}, in record ${n} of channel ${channel}: ${misfit}`);
  const [curves, singles] = layout
    ? layoutParts(layout, payload, field)
    : [[{ label: `Ch ${channel}`, values: plainCurve(pass, place, payload, type) }], []];
  const title = [basename(source.identity.name), `record ${n}`, ...singles, ...(error ? [`with error ${error}`] : [])];
  return {
    title: title.join(', '),
    xLabel: 'Index',
    yLabel: layout ? `Ch ${channel}` : type,
    start: 0,
    step: 1,
    curves,
  };
}
