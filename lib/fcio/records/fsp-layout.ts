// Names the values in the frames of FSP records, for reading and writing. native/fcio/fsp_grammar.cc validates them.

export type ScalarType = 'flag' | 'flag32' | 'u16' | 'i32' | 'f32' | 'i64' | 'f64';
export type ItemType = 'u16' | 'i32' | 'f32' | 'label';

/** Where a value goes in the record's object. */
export type Path = readonly string[];

export interface Scalar {
  path: Path;
  type: ScalarType;
  offset: number;
}

export interface FixedFrame {
  size: number;
  scalars: readonly Scalar[];
}

export interface ArrayFrame {
  path: Path;
  item: ItemType;
  /** The field that shows its length. Arrays that share one have the same length. */
  count?: Path;
}

export type FrameLayout = FixedFrame | ArrayFrame;

export const LABEL_BYTES = 8;
const SIZES: Record<ScalarType, number> = { flag: 1, flag32: 4, u16: 2, i32: 4, f32: 4, i64: 8, f64: 8 };

/** Values that follow each other from `offset` on, given as `type name name… type name…`. */
function run(parent: string, offset: number, declaration: string): Scalar[] {
  const scalars: Scalar[] = [];
  let type: ScalarType = 'flag';
  for (const word of declaration.split(/\s+/)) {
    if (word in SIZES) type = word as ScalarType;
    else scalars.push({ path: `${parent}.${word}`.split('.'), type, offset: (offset += SIZES[type]) - SIZES[type] });
  }
  return scalars;
}

const fixed = (size: number, ...runs: Scalar[][]): FixedFrame => ({ size, scalars: runs.flat() });

/** A frame for each value. */
const frames = (parent: string, declaration: string): FixedFrame[] =>
  run(parent, 0, declaration).map((scalar) => fixed(SIZES[scalar.type], [{ ...scalar, offset: 0 }]));

const arrays = (parent: string, item: ItemType, names: string, count?: string): ArrayFrame[] =>
  names.split(' ').map((name) => ({
    path: `${parent}.${name}`.split('.'),
    item,
    count: count ? `${parent}.${count}`.split('.') : undefined,
  }));

const EVENT_FLAGS = 'consecutive extended';
const TRIGGER_FLAGS = 'hwm_multiplicity hwm_prescaled wps_sum wps_coincident_sum wps_prescaled ct_multiplicity';
const HWM_FLAGS = 'sw_multiplicity hw_multiplicity prescaled';
const WPS_FLAGS = 'sum_threshold coincidence_sum_threshold coincidence_ref ref_pre_window ref_post_window prescaled';
const CT_FLAGS = 'multiplicity';

const writeFlags = (name: string): FixedFrame =>
  fixed(
    24,
    run(`${name}.event`, 0, EVENT_FLAGS),
    run(`${name}.trigger`, 8, TRIGGER_FLAGS),
    run(name, 16, 'flag32 write'),
  );

const time = (name: string): FixedFrame[] => frames(name, 'i64 seconds nanoseconds');

const tracemap = (processor: string): FrameLayout[] => [
  ...frames(`${processor}.tracemap`, 'i32 format'),
  ...arrays(`${processor}.tracemap`, 'i32', 'map', 'n_mapped'),
  ...arrays(`${processor}.tracemap`, 'i32', 'enabled', 'n_enabled'),
  ...arrays(`${processor}.tracemap`, 'label', 'label'),
];

export const FSP_CONFIG: readonly FrameLayout[] = [
  ...frames('triggerconfig', 'i32 hwm_min_multiplicity'),
  ...arrays('triggerconfig', 'i32', 'hwm_prescale_ratio'),
  ...frames('triggerconfig', 'i32 wps_prescale_ratio'),
  ...frames('triggerconfig', 'f32 wps_coincident_sum_threshold wps_sum_threshold wps_prescale_rate'),
  ...arrays('triggerconfig', 'f32', 'hwm_prescale_rate'),
  writeFlags('triggerconfig.enabled_flags'),
  ...time('triggerconfig.pre_trigger_window'),
  ...time('triggerconfig.post_trigger_window'),
  fixed(8, run('triggerconfig.wps_ref_flags_hwm', 0, HWM_FLAGS)),
  fixed(8, run('triggerconfig.wps_ref_flags_ct', 0, CT_FLAGS)),
  fixed(8, run('triggerconfig.wps_ref_flags_wps', 0, WPS_FLAGS)),
  ...arrays('triggerconfig', 'i32', 'wps_ref_map_idx', 'n_wps_ref_map_idx'),
  ...frames('buffer', 'i32 max_states'),
  ...time('buffer.buffer_window'),
  ...tracemap('hwm'),
  ...arrays('hwm', 'u16', 'fpga_energy_threshold_adc'),
  ...tracemap('ct'),
  ...arrays('ct', 'u16', 'thresholds'),
  ...tracemap('wps'),
  ...frames('wps', 'i32 apply_gain_scaling sum_window_size sum_window_start_sample sum_window_stop_sample'),
  ...frames('wps', 'f32 sub_event_sum_threshold'),
  ...arrays('wps', 'f32', 'gains thresholds lowpass'),
  ...arrays('wps', 'i32', 'shaping_widths'),
  ...frames('wps', 'i32 dsp_max_margin_front dsp_max_margin_back'),
  ...arrays('wps', 'i32', 'dsp_margin_front dsp_margin_back dsp_start_sample dsp_stop_sample'),
];

export const FSP_EVENT: readonly FrameLayout[] = [
  writeFlags('write_flags'),
  fixed(
    32,
    run('proc_flags.hwm', 0, HWM_FLAGS),
    run('proc_flags.wps', 8, WPS_FLAGS),
    run('proc_flags.ct', 16, CT_FLAGS),
    run('proc_flags.evt', 24, EVENT_FLAGS),
  ),
  ...frames('obs.evt', 'i32 nconsecutive'),
  fixed(12, run('obs.hwm', 0, 'i32 hw_multiplicity u16 max_value min_value i32 sw_multiplicity')),
  fixed(
    20,
    run('obs.wps', 0, 'f32 sum_value i32 sum_offset sum_multiplicity'),
    run('obs.wps', 12, 'f32 max_single_peak_value i32 max_single_peak_offset'),
  ),
  ...arrays('obs.ct', 'i32', 'trace_idx', 'multiplicity'),
  ...arrays('obs.ct', 'u16', 'max', 'multiplicity'),
  ...arrays('obs.sub_event_list', 'i32', 'start stop', 'size'),
  ...arrays('obs.sub_event_list', 'f32', 'wps_max', 'size'),
  ...arrays('obs.ps', 'u16', 'hwm_prescaled_trace_idx', 'n_hwm_prescaled'),
];

export const FSP_STATUS: readonly FrameLayout[] = [
  fixed(
    112,
    run(
      'stats',
      0,
      `f64 start_time log_time dt_logtime runtime
       i32 n_read_events n_written_events n_discarded_events dt_n_read_events dt_n_written_events dt_n_discarded_events
       f64 dt dt_rate_read_events dt_rate_write_events dt_rate_discard_events
       avg_rate_read_events avg_rate_write_events avg_rate_discard_events`,
    ),
  ),
];
