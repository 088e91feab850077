import { FSP_EVENT } from './fsp-layout';
import { FSPRecord } from './fsp-record';
import type { FSPEventFields, FSPObservables, FSPProcessorFlags, FSPWriteFlags } from './fsp-types';

/** What the software trigger made of an event. It comes before that event. */
export class FSPEvent extends FSPRecord<FSPEventFields> {
  /** The flags that decided whether the event is written. The `is_` fields repeat them. */
  get write_flags(): FSPWriteFlags {
    return this.decoded(FSP_EVENT).write_flags;
  }

  /** The flags that each processor set. */
  get proc_flags(): FSPProcessorFlags {
    return this.decoded(FSP_EVENT).proc_flags;
  }

  /** What the processors measured. The `obs_` fields repeat it. */
  get obs(): FSPObservables {
    return this.decoded(FSP_EVENT).obs;
  }

  /** Whether the trigger kept the event. */
  get is_written(): boolean {
    return this.write_flags.write;
  }

  /** Whether the event follows the previous one without a gap. */
  get is_consecutive(): boolean {
    return this.write_flags.event.consecutive;
  }

  /** Whether a consecutive event extends this one. */
  get is_extended(): boolean {
    return this.write_flags.event.extended;
  }

  /** Whether the hardware multiplicity triggered. */
  get is_hwm_multiplicity(): boolean {
    return this.write_flags.trigger.hwm_multiplicity;
  }

  /** Whether the hardware multiplicity kept the event as a prescaled one. */
  get is_hwm_prescaled(): boolean {
    return this.write_flags.trigger.hwm_prescaled;
  }

  /** Whether the peak sum triggered. */
  get is_wps_sum(): boolean {
    return this.write_flags.trigger.wps_sum;
  }

  /** Whether the peak sum triggered in coincidence with a reference event. */
  get is_wps_coincident_sum(): boolean {
    return this.write_flags.trigger.wps_coincident_sum;
  }

  /** Whether the peak sum kept the event as a prescaled one. */
  get is_wps_prescaled(): boolean {
    return this.write_flags.trigger.wps_prescaled;
  }

  /** Whether a channel threshold triggered. */
  get is_ct_multiplicity(): boolean {
    return this.write_flags.trigger.ct_multiplicity;
  }

  /** The number of consecutive events. */
  get obs_evt_nconsecutive(): number {
    return this.obs.evt.nconsecutive;
  }

  /** The number of traces with an FPGA energy. */
  get obs_hwm_hw_multiplicity(): number {
    return this.obs.hwm.hw_multiplicity;
  }

  /** The number of traces whose FPGA energy passed its threshold; 0 in files from before mid-2025. */
  get obs_hwm_sw_multiplicity(): number {
    return this.obs.hwm.sw_multiplicity;
  }

  /** The largest FPGA energy. */
  get obs_hwm_max_value(): number {
    return this.obs.hwm.max_value;
  }

  /** The smallest FPGA energy. */
  get obs_hwm_min_value(): number {
    return this.obs.hwm.min_value;
  }

  /** The largest sum of peaks in the window. */
  get obs_wps_sum_value(): number {
    return this.obs.wps.sum_value;
  }

  /** The sample of that sum. */
  get obs_wps_sum_offset(): number {
    return this.obs.wps.sum_offset;
  }

  /** The number of traces in that sum. */
  get obs_wps_sum_multiplicity(): number {
    return this.obs.wps.sum_multiplicity;
  }

  /** The largest single peak. */
  get obs_wps_max_single_peak_value(): number {
    return this.obs.wps.max_single_peak_value;
  }

  /** The sample of that peak. */
  get obs_wps_max_single_peak_offset(): number {
    return this.obs.wps.max_single_peak_offset;
  }

  /** The number of traces above their threshold. */
  get obs_ct_multiplicity(): number {
    return this.obs.ct.multiplicity;
  }

  /** Those traces. */
  get obs_ct_trace_idx(): Int32Array {
    return this.obs.ct.trace_idx;
  }

  /** Their largest samples. */
  get obs_ct_max(): Uint16Array {
    return this.obs.ct.max;
  }

  /** The traces whose prescaler fired; empty in files from before mid-2025. */
  get obs_ps_hwm_prescaled_trace_idx(): Uint16Array {
    return this.obs.ps.hwm_prescaled_trace_idx;
  }
}
