// The values in the records of the software trigger, FSP. Its processors are the hardware multiplicity (hwm), the
// channel threshold (ct) and the windowed peak sum (wps).

/** How an event relates to those before it. */
export interface FSPEventFlags {
  /** The event directly follows another. */
  consecutive: boolean;
  /** Another event directly follows this one. */
  extended: boolean;
}

/** Which triggers fired, or are enabled. */
export interface FSPTriggerFlags {
  /** Enough channels have an FPGA energy. */
  hwm_multiplicity: boolean;
  /** The hardware multiplicity's prescaler chose the event. */
  hwm_prescaled: boolean;
  /** The windowed peak sum is above its threshold. */
  wps_sum: boolean;
  /** The windowed peak sum is above its threshold for coincidences. */
  wps_coincident_sum: boolean;
  /** The windowed peak sum's prescaler chose the event. */
  wps_prescaled: boolean;
  /** A channel is above its threshold. */
  ct_multiplicity: boolean;
}

/** The flags that decide whether an event is written, and the decision. */
export interface FSPWriteFlags {
  /** How the event relates to its neighbours. */
  event: FSPEventFlags;
  /** Which triggers fired. */
  trigger: FSPTriggerFlags;
  /** Whether the event is written with its samples. */
  write: boolean;
}

/** The flags that each processor set. Files from before mid-2025 have no `evt`, which then reads as false. */
export interface FSPProcessorFlags {
  /** Of the hardware multiplicity. */
  hwm: { sw_multiplicity: boolean; hw_multiplicity: boolean; prescaled: boolean };
  /** Of the windowed peak sum. */
  wps: {
    sum_threshold: boolean;
    coincidence_sum_threshold: boolean;
    coincidence_ref: boolean;
    ref_pre_window: boolean;
    ref_post_window: boolean;
    prescaled: boolean;
  };
  /** Of the channel threshold. */
  ct: { multiplicity: boolean };
  /** How the event relates to its neighbours. */
  evt: FSPEventFlags;
}

/** What the processors measured in an event. */
export interface FSPObservables {
  /** The number of consecutive events. */
  evt: { nconsecutive: number };
  /** Of the hardware multiplicity. */
  hwm: { hw_multiplicity: number; max_value: number; min_value: number; sw_multiplicity: number };
  /** Of the windowed peak sum. */
  wps: {
    sum_value: number;
    sum_offset: number;
    sum_multiplicity: number;
    max_single_peak_value: number;
    max_single_peak_offset: number;
  };
  /** Of the channel threshold. */
  ct: { multiplicity: number; trace_idx: Int32Array; max: Uint16Array };
  /** The stretches of the waveforms in which the peak sum was above `sub_event_sum_threshold`. */
  sub_event_list: { size: number; start: Int32Array; stop: Int32Array; wps_max: Float32Array };
  /** The traces that the hardware multiplicity's prescaler chose. */
  ps: { n_hwm_prescaled: number; hwm_prescaled_trace_idx: Uint16Array };
}

/** A length of time. */
export interface FSPTime {
  /** The whole seconds. */
  seconds: number;
  /** The further nanoseconds. */
  nanoseconds: number;
}

/** The traces that a processor looks at. */
export interface FSPTracemap {
  /** libfsp's code for how the traces are named. */
  format: number;
  /** The length of `map`. */
  n_mapped: number;
  /** The traces. */
  map: Int32Array;
  /** The length of `enabled`. */
  n_enabled: number;
  /** For each trace, its position in `map`. */
  enabled: Int32Array;
  /** A name for each mapped trace. */
  label: string[];
}

/** When the software trigger keeps an event. */
export interface FSPTriggerConfig {
  /** How many channels must have an FPGA energy. */
  hwm_min_multiplicity: number;
  /** The prescaler's ratio for each trace of the hardware multiplicity. */
  hwm_prescale_ratio: Int32Array;
  /** The prescaler's ratio for the windowed peak sum. */
  wps_prescale_ratio: number;
  /** The threshold of the peak sum for events in coincidence with a reference event. */
  wps_coincident_sum_threshold: number;
  /** The threshold of the peak sum for all events. */
  wps_sum_threshold: number;
  /** The prescaler's rate for the windowed peak sum. */
  wps_prescale_rate: number;
  /** The prescaler's rate for each trace of the hardware multiplicity. */
  hwm_prescale_rate: Float32Array;
  /** The flags that make an event be written. */
  enabled_flags: FSPWriteFlags;
  /** The coincidence window before a reference event. */
  pre_trigger_window: FSPTime;
  /** The coincidence window after a reference event. */
  post_trigger_window: FSPTime;
  /** The flags of the hardware multiplicity that make a reference event. */
  wps_ref_flags_hwm: FSPProcessorFlags['hwm'];
  /** The flags of the channel threshold that make a reference event. */
  wps_ref_flags_ct: FSPProcessorFlags['ct'];
  /** The flags of the windowed peak sum that make a reference event. */
  wps_ref_flags_wps: FSPProcessorFlags['wps'];
  /** The length of `wps_ref_map_idx`. */
  n_wps_ref_map_idx: number;
  /** The channels that make a reference event, as positions in a tracemap. */
  wps_ref_map_idx: Int32Array;
}

/** The settings of the windowed peak sum. Its arrays have an entry for each mapped trace. */
export interface FSPPeakSumConfig {
  /** The traces that are summed. */
  tracemap: FSPTracemap;
  /** Not 0 if `gains` are applied. */
  apply_gain_scaling: number;
  /** The length of the sliding window, in samples. */
  sum_window_size: number;
  /** Where the search for the largest sum starts. */
  sum_window_start_sample: number;
  /** Where that search stops. */
  sum_window_stop_sample: number;
  /** The sum above which a sub-event is listed. */
  sub_event_sum_threshold: number;
  /** Each trace's gain. */
  gains: Float32Array;
  /** Each trace's threshold for a peak. */
  thresholds: Float32Array;
  /** Each trace's low-pass factor. */
  lowpass: Float32Array;
  /** Each trace's shaping width, in samples. */
  shaping_widths: Int32Array;
  /** The largest of `dsp_margin_front`. */
  dsp_max_margin_front: number;
  /** The largest of `dsp_margin_back`. */
  dsp_max_margin_back: number;
  /** The samples at each trace's start that the filter needs. */
  dsp_margin_front: Int32Array;
  /** The samples at each trace's end that the filter needs. */
  dsp_margin_back: Int32Array;
  /** Each trace's first processed sample. */
  dsp_start_sample: Int32Array;
  /** Where each trace's processing stops. */
  dsp_stop_sample: Int32Array;
}

/** The software trigger's counters and rates. Those with `dt` cover the time since the previous status. */
export interface FSPStats {
  /** When the trigger started, in seconds. */
  start_time: number;
  /** A time that the trigger uses to schedule its statuses, in seconds. */
  log_time: number;
  /** A further time of that schedule, in seconds. */
  dt_logtime: number;
  /** The seconds since the start. */
  runtime: number;
  /** The events read since the start. */
  n_read_events: number;
  /** The events written since the start. */
  n_written_events: number;
  /** The events discarded since the start. */
  n_discarded_events: number;
  /** The events read since the previous status. */
  dt_n_read_events: number;
  /** The events written since the previous status. */
  dt_n_written_events: number;
  /** The events discarded since the previous status. */
  dt_n_discarded_events: number;
  /** The seconds since the previous status. */
  dt: number;
  /** The events read in a second, since the previous status. */
  dt_rate_read_events: number;
  /** The events written in a second, since the previous status. */
  dt_rate_write_events: number;
  /** The events discarded in a second, since the previous status. */
  dt_rate_discard_events: number;
  /** The events read in a second, since the start. */
  avg_rate_read_events: number;
  /** The events written in a second, since the start. */
  avg_rate_write_events: number;
  /** The events discarded in a second, since the start. */
  avg_rate_discard_events: number;
}

/** All that an FSPConfig holds. */
export interface FSPConfigFields {
  /** When an event is kept. */
  triggerconfig: FSPTriggerConfig;
  /** How many events, and how long a time, the trigger holds. */
  buffer: { max_states: number; buffer_window: FSPTime };
  /** The settings of the hardware multiplicity. */
  hwm: { tracemap: FSPTracemap; fpga_energy_threshold_adc: Uint16Array };
  /** The settings of the channel threshold. */
  ct: { tracemap: FSPTracemap; thresholds: Uint16Array };
  /** The settings of the windowed peak sum. */
  wps: FSPPeakSumConfig;
}

/** All that an FSPEvent holds. */
export interface FSPEventFields {
  /** Why the event was written or not. */
  write_flags: FSPWriteFlags;
  /** The flags that the processors set. */
  proc_flags: FSPProcessorFlags;
  /** What the processors measured. */
  obs: FSPObservables;
}
