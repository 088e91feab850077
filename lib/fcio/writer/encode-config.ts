import { checkInteger } from '../../common/arguments';
import { Limits } from '../constants';
import { Config } from '../records/config';
import { HEADER_VALUES } from '../records/event';
import { Tag } from '../table';
import { checkFields, checkInt32, checkLength, INT32, toUint32s, UINT32 } from './checks';
import type { Encoder } from './encoder';
import type { ConfigValues } from './values';

/** In the order of the file, after the three that give the shape. */
const DEFAULTS = { blprecision: 1, sumlength: 1, adcbits: 16, mastercards: 0, triggercards: 0, adccards: 0, gps: 0 };
const SCALARS = ['adcs', 'triggers', 'eventsamples', ...(Object.keys(DEFAULTS) as (keyof typeof DEFAULTS)[])] as const;

export function toConfig(values: ConfigValues): Config {
  if (values instanceof Config) return values;
  const stored = [...SCALARS, 'streamid', 'tracemap'];
  checkFields('config', values, stored, () => ['sampling_period_ns', 'sampling_frequency_hz']);
  const adcs = checkInteger('adcs', values.adcs, 0, Limits.MaxChannels);
  const triggers = checkInteger('triggers', values.triggers ?? 0, 0, Limits.MaxChannels - adcs);
  const traces = adcs + triggers;
  const mostSamples = Math.min(Limits.MaxSamples, Math.floor(Limits.TraceBufferLength / traces) - HEADER_VALUES);
  const words = [
    adcs,
    triggers,
    checkInteger('eventsamples', values.eventsamples, 0, mostSamples),
    ...Object.entries(DEFAULTS).map(([name, value]) => checkInt32(name, values[name as keyof ConfigValues] ?? value)),
    checkInteger('streamid', values.streamid ?? 0, INT32[0], UINT32[1]),
    ...toUint32s('tracemap', checkLength('tracemap', values.tracemap ?? new Uint32Array(traces), traces)),
  ];
  return new Config(Int32Array.from(words));
}

export function encodeConfig(out: Encoder, config: Config): void {
  const asRead = config.recordBytes();
  // FCIO's records start with a negative word. An ORCA packet from before 2025 does not, and has to be translated.
  if (asRead && asRead[3] >= 0x80) return out.raw(asRead);
  out.tag(Tag.Config);
  for (const name of SCALARS) out.int(config[name]);
  out.frame(config.tracemap);
  out.int(config.streamid);
}
