import { FSP_STATUS } from './fsp-layout';
import { FSPRecord } from './fsp-record';
import type { FSPStats } from './fsp-types';

/** The software trigger's counters and rates. */
export class FSPStatus extends FSPRecord<{ stats: FSPStats }> implements FSPStats {
  /** All the other fields in one object. */
  get stats(): FSPStats {
    return this.decoded(FSP_STATUS).stats;
  }

  /** When the trigger started, in seconds. */
  get start_time(): number {
    return this.stats.start_time;
  }

  /** When this status was taken, in seconds. */
  get log_time(): number {
    return this.stats.log_time;
  }

  /** The interval at which statuses are taken, in seconds. */
  get dt_logtime(): number {
    return this.stats.dt_logtime;
  }

  /** The seconds since the start. */
  get runtime(): number {
    return this.stats.runtime;
  }

  /** The seconds since the previous status. */
  get dt(): number {
    return this.stats.dt;
  }

  /** Events read since the start. */
  get n_read_events(): number {
    return this.stats.n_read_events;
  }

  /** Events read since the previous status. */
  get dt_n_read_events(): number {
    return this.stats.dt_n_read_events;
  }

  /** Events read each second since the start. */
  get avg_rate_read_events(): number {
    return this.stats.avg_rate_read_events;
  }

  /** Events read each second since the previous status. */
  get dt_rate_read_events(): number {
    return this.stats.dt_rate_read_events;
  }

  /** Events written since the start. */
  get n_written_events(): number {
    return this.stats.n_written_events;
  }

  /** Events written since the previous status. */
  get dt_n_written_events(): number {
    return this.stats.dt_n_written_events;
  }

  /** Events written each second since the start. */
  get avg_rate_write_events(): number {
    return this.stats.avg_rate_write_events;
  }

  /** Events written each second since the previous status. */
  get dt_rate_write_events(): number {
    return this.stats.dt_rate_write_events;
  }

  /** Events discarded since the start. */
  get n_discarded_events(): number {
    return this.stats.n_discarded_events;
  }

  /** Events discarded since the previous status. */
  get dt_n_discarded_events(): number {
    return this.stats.dt_n_discarded_events;
  }

  /** Events discarded each second since the start. */
  get avg_rate_discard_events(): number {
    return this.stats.avg_rate_discard_events;
  }

  /** Events discarded each second since the previous status. */
  get dt_rate_discard_events(): number {
    return this.stats.dt_rate_discard_events;
  }
}
