import { formatNumberList } from '../../../common/format';
import { warnerOf } from '../../../common/warnings';
import type { ScanPlan } from '../options';
import type { PulseParameters } from './parameters';
import { parametersUsedBy } from './resolve';

const USABLE = 'an unsaturated pulse of more than 100 times the noise';

export function warn({ onWarning }: ScanPlan, message: string): void {
  warnerOf(onWarning)(message);
}

/** One warning for all selected channels whose tau is unknown. If `seen` is given, the others have no rows. */
export function warnOfUnknownTau(plan: ScanPlan, place: string, pulse: PulseParameters, seen?: Set<number>): void {
  const channels = (pulse.channelsWithoutTau ?? []).filter(
    (trace) =>
      pulse.tauByChannel?.[trace] === undefined &&
      (plan.channels?.includes(trace) ?? true) &&
      (seen?.has(trace) ?? true),
  );
  if (channels.length === 0) return;
  const selectsByTau = parametersUsedBy(Object.keys(plan.where ?? {})).has('tau');
  const effect = selectsByTau ? ', and none of those traces passes the selection' : '';
  warn(
    plan,
    `${place}: tau is unknown for channel${channels.length > 1 ? 's' : ''} ${formatNumberList(channels)}, so the ` +
      `pulse fields that need it are NaN there${effect}. An estimate needs ${USABLE}, with a falling tail. ` +
      'Give tauByChannel in the pulse parameters, with null for a channel that needs no correction',
  );
}

export function warnOfUnknownTrigger(plan: ScanPlan, place: string, lengths: string[], lacksTau: boolean): void {
  warn(
    plan,
    `${place}: no channel has a usable pulse among the first waveforms, so the pulse fields are NaN. ` +
      `An estimate needs ${USABLE}. Give ${[...lengths, ...(lacksTau ? ['tau'] : [])].join(', ')} in the pulse parameters`,
  );
}
