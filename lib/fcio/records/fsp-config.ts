import { FSP_CONFIG } from './fsp-layout';
import { FSPRecord } from './fsp-record';
import type { FSPConfigFields } from './fsp-types';

/** The software trigger's settings. It comes before its Config. */
export class FSPConfig extends FSPRecord<FSPConfigFields> {
  /** When an event is kept. */
  get triggerconfig(): FSPConfigFields['triggerconfig'] {
    return this.decoded(FSP_CONFIG).triggerconfig;
  }

  /** How many events the trigger holds back, and for how long. */
  get buffer(): FSPConfigFields['buffer'] {
    return this.decoded(FSP_CONFIG).buffer;
  }

  /** The traces and thresholds of the hardware multiplicity. */
  get hwm(): FSPConfigFields['hwm'] {
    return this.decoded(FSP_CONFIG).hwm;
  }

  /** The traces and thresholds of the channel threshold. */
  get ct(): FSPConfigFields['ct'] {
    return this.decoded(FSP_CONFIG).ct;
  }

  /** The traces and settings of the windowed peak sum. */
  get wps(): FSPConfigFields['wps'] {
    return this.decoded(FSP_CONFIG).wps;
  }
}
