// The values in the records of the software trigger, FSP. Its processors are the hardware multiplicity (hwm), the
// channel threshold (ct) and the windowed peak sum (wps).

/** How an event relates to those before it. */
export interface FSPEventFlags {
  consecutive: boolean;
  extended: boolean;
}

/** Which triggers fired, or are enabled. */
export interface FSPTriggerFlags {
  hwm_multiplicity: boolean;
  hwm_prescaled: boolean;
  wps_sum: boolean;
  wps_coincident_sum: boolean;
  wps_prescaled: boolean;
  ct_multiplicity: boolean;
}

/** The flags that decide whether an event is written, and the decision. */
export interface FSPWriteFlags {
  event: FSPEventFlags;
  trigger: FSPTriggerFlags;
  write: boolean;
}

/** The flags that each processor set. Files from before mid-2025 have no `evt`, which then reads as false. */
export interface FSPProcessorFlags {
  hwm: { sw_multiplicity: boolean; hw_multiplicity: boolean; prescaled: boolean };
  wps: {
    sum_threshold: boolean;
    coincidence_sum_threshold: boolean;
    coincidence_ref: boolean;
    ref_pre_window: boolean;
    ref_post_window: boolean;
    prescaled: boolean;
  };
  ct: { multiplicity: boolean };
  evt: FSPEventFlags;
}

/** What the processors measured in an event. */
export interface FSPObservables {
  evt: { nconsecutive: number };
  hwm: { hw_multiplicity: number; max_value: number; min_value: number; sw_multiplicity: number };
  wps: {
    sum_value: number;
    sum_offset: number;
    sum_multiplicity: number;
    max_single_peak_value: number;
    max_single_peak_offset: number;
  };
  ct: { multiplicity: number; trace_idx: Int32Array; max: Uint16Array };
  sub_event_list: { size: number; start: Int32Array; stop: Int32Array; wps_max: Float32Array };
  ps: { n_hwm_prescaled: number; hwm_prescaled_trace_idx: Uint16Array };
}

/** A length of time. */
export interface FSPTime {
  seconds: number;
  nanoseconds: number;
}

/** The traces that a processor looks at. */
export interface FSPTracemap {
  format: number;
  n_mapped: number;
  map: Int32Array;
  n_enabled: number;
  enabled: Int32Array;
  label: string[];
}

/** When the software trigger keeps an event. */
export interface FSPTriggerConfig {
  hwm_min_multiplicity: number;
  hwm_prescale_ratio: Int32Array;
  wps_prescale_ratio: number;
  wps_coincident_sum_threshold: number;
  wps_sum_threshold: number;
  wps_prescale_rate: number;
  hwm_prescale_rate: Float32Array;
  enabled_flags: FSPWriteFlags;
  pre_trigger_window: FSPTime;
  post_trigger_window: FSPTime;
  wps_ref_flags_hwm: FSPProcessorFlags['hwm'];
  wps_ref_flags_ct: FSPProcessorFlags['ct'];
  wps_ref_flags_wps: FSPProcessorFlags['wps'];
  n_wps_ref_map_idx: number;
  wps_ref_map_idx: Int32Array;
}

/** The settings of the windowed peak sum. Its arrays have an entry for each mapped trace. */
export interface FSPPeakSumConfig {
  tracemap: FSPTracemap;
  apply_gain_scaling: number;
  sum_window_size: number;
  sum_window_start_sample: number;
  sum_window_stop_sample: number;
  sub_event_sum_threshold: number;
  gains: Float32Array;
  thresholds: Float32Array;
  lowpass: Float32Array;
  shaping_widths: Int32Array;
  dsp_max_margin_front: number;
  dsp_max_margin_back: number;
  dsp_margin_front: Int32Array;
  dsp_margin_back: Int32Array;
  dsp_start_sample: Int32Array;
  dsp_stop_sample: Int32Array;
}

/** The software trigger's counters and rates. Those with `dt` cover the time since the previous status. */
export interface FSPStats {
  start_time: number;
  log_time: number;
  dt_logtime: number;
  runtime: number;
  n_read_events: number;
  n_written_events: number;
  n_discarded_events: number;
  dt_n_read_events: number;
  dt_n_written_events: number;
  dt_n_discarded_events: number;
  dt: number;
  dt_rate_read_events: number;
  dt_rate_write_events: number;
  dt_rate_discard_events: number;
  avg_rate_read_events: number;
  avg_rate_write_events: number;
  avg_rate_discard_events: number;
}

/** All that an FSPConfig holds. */
export interface FSPConfigFields {
  triggerconfig: FSPTriggerConfig;
  buffer: { max_states: number; buffer_window: FSPTime };
  hwm: { tracemap: FSPTracemap; fpga_energy_threshold_adc: Uint16Array };
  ct: { tracemap: FSPTracemap; thresholds: Uint16Array };
  wps: FSPPeakSumConfig;
}

/** All that an FSPEvent holds. */
export interface FSPEventFields {
  write_flags: FSPWriteFlags;
  proc_flags: FSPProcessorFlags;
  obs: FSPObservables;
}
