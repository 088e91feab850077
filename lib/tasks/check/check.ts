// `daqio check` reads a run with recovery on, and so finds all damage. Beside that it warns of things that are valid
// but suspicious. fcio.ts looks for those in FlashCam's records.
import { basename } from 'node:path';
import { checkOptions } from '../../common/arguments';
import { lostBytesOf } from '../../common/damage';
import { DaqError } from '../../errors';
import type { Source } from '../../fcio/reader/options';
import type { RunInput } from '../../io/inputs';
import { describeHoles, SegmentFinder } from '../../io/segments';
import type { OpenSource } from '../../io/source';
import { Pass, TASK_OPTIONS } from '../pass';
import { onlyRun, type ReportTask } from '../reports';
import { addWarning, type Findings } from './findings';
import type { CheckOptions, CheckResult } from './types';

export const CHECK: ReportTask = { module: __filename, name: 'checkRun' };

function checkRogue(pass: Pass, source: OpenSource, run: RunInput[], findings: Findings): Promise<void> {
  return pass.readRecords(source, run, ({ error, channel, offset }, _, path) => {
    findings.records++;
    if (error === 0) return undefined;
    const place = run.length > 1 ? ` of ${basename(path)}` : '';
    addWarning(findings, 'errored_frame', offset, () => `a frame on channel ${channel}${place} has error ${error}`);
    return undefined;
  });
}

export async function checkRun(run: RunInput[], options: CheckOptions): Promise<CheckResult> {
  const pass = new Pass({ ...options, recover: true, onDamage: options.onDamage ?? (() => undefined) }, run);
  const { source, format } = await pass.open(run);
  const findings: Findings = { records: 0, warnings: [], warning_counts: {} };
  try {
    if (format === 'rogue') await checkRogue(pass, source, run, findings);
    else await (await import('./fcio.js')).checkFcio(pass, source, findings);
  } catch (error) {
    // Recovery cannot get past everything, such as damage in a gzip file.
    if (!(error instanceof DaqError) || error.code === 'ERR_DAQ_FORMAT') throw error;
    pass.damage.report(error);
  } finally {
    source.close();
  }
  const damage = pass.damage.entries.map((error) => error.toJSON());
  return {
    path: source.identity.name,
    format,
    ...(run.length > 1 && { segments: run as string[] }),
    ok: damage.length === 0,
    lost_bytes: lostBytesOf(damage),
    damage,
    ...findings,
  };
}

/** Returns a function that adds a warning of a split run's missing segments, to the first result of that run. */
export function holeReporter(): (result: CheckResult) => CheckResult {
  const finder = new SegmentFinder();
  const reported = new Set<string>();
  return (result) => {
    const segments = finder.runOf(result.path);
    const message = segments && describeHoles(segments);
    if (!message || reported.has(message)) return result;
    reported.add(message);
    result.warnings.unshift({ kind: 'missing_segment', message });
    result.warning_counts.missing_segment = 1;
    return result;
  };
}

/**
 * Reads one FCIO, ORCA or Rogue input to its end, and returns what `daqio check --json` prints: all damage, and anything
 * suspicious. It rejects only if the input cannot be read at all.
 */
export async function check(input: Source, options: CheckOptions = {}): Promise<CheckResult> {
  checkOptions(options, TASK_OPTIONS);
  return holeReporter()(await checkRun(onlyRun(input, options), options));
}
