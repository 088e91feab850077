import { mkdirSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { UsageError } from '../../../common/arguments';
import type { Config } from '../../../fcio/records/config';
import type { NumberType } from '../../../native/chunks';
import type { Job } from '../job';
import { Lh5File } from './file';
import type { RecordKind } from './record-kind';
import { type Origin, rawidOf, type Route, type Router, type TableKind } from './routes';
import type { Store, StoredLayout, Table, Wrapped } from './store';
import type { Turns } from '../turns';

/** The tables of rare records get the small chunks that this many busy tables would have. */
const SIBLINGS_OF_RARE_RECORDS = 1024;

/** The tables that are meant for one path. All but the first have a number after it. */
interface Place {
  kind: string;
  processing: string | undefined;
  byShape: Map<string, Table>;
}

const numpyNameOf = (type: NumberType): string => ({ u: 'uint', i: 'int', f: 'float' })[type[0]] + type.slice(1);

/** The tables of all outputs. Each is made when its first row comes, and takes the rows of all inputs. */
export class RawTier {
  /** By their absolute paths. */
  private readonly files: Map<string, Lh5File> = new Map();
  private readonly filesByName: Map<string, Lh5File> = new Map();
  private readonly places: Map<string, Place> = new Map();
  private readonly layouts: Map<string, StoredLayout> = new Map();
  private readonly routes: Map<string, Route | undefined> = new Map();
  private readonly recordTables: WeakMap<Origin, Table | undefined> = new WeakMap();
  /** The paths of all tables with waveforms that the Configs so far may need. They share the memory for chunks. */
  private readonly channelPaths: Set<string> = new Set();
  private readonly chosenTraces: Set<number> | undefined;

  constructor(
    readonly store: Store,
    private readonly router: Router,
    private readonly job: Job,
  ) {
    this.chosenTraces = job.plan.channels && new Set(job.plan.channels);
  }

  readonly hasTrace = (trace: number): boolean => this.chosenTraces?.has(trace) ?? true;

  /** Whether a file has been started under this name. */
  hasFile(name: string): boolean {
    return this.files.has(resolve(name));
  }

  /** Starts the file on the first call. The files of an out_spec get their folders made, as in legend-daq2lh5. */
  fileNamed(name: string): Lh5File {
    let file = this.filesByName.get(name) ?? this.files.get(resolve(name));
    if (!file) {
      if (this.job.plan.outSpec !== undefined) mkdirSync(dirname(name), { recursive: true });
      const pending = this.job.openOutput(name);
      this.files.set(resolve(name), (file = new Lh5File(pending, this.store.addFile(pending))));
    }
    this.filesByName.set(name, file);
    return file;
  }

  addText(origin: Origin, text: string): void {
    const route = this.routeOf(origin);
    if (!route) return;
    this.placeOf(route, 'ORCA headers');
    this.fileNamed(route.file).add(route.path, text);
  }

  addRecord<R>(origin: Origin, kind: RecordKind<R>, record: R, packetId: number): void {
    if (!this.recordTables.has(origin)) this.recordTables.set(origin, this.tableOf(origin, kind));
    const table = this.recordTables.get(origin);
    if (table) kind.add(this.store, table, record, packetId);
  }

  /** Undefined if such rows are not written. */
  tableOf(origin: Origin, kind: TableKind): Table | undefined {
    const route = this.routeOf(origin);
    if (!route) return undefined;
    const { byShape } = this.placeOf(route, kind.name);
    let table = byShape.get(kind.shape);
    if (table) return table;
    const layout = this.layoutOf(kind, route);
    if (layout.root.members.size === 0) return undefined;
    const file = this.fileNamed(route.file);
    byShape.set(kind.shape, (table = this.store.addTable(layout, file.id)));
    const path = file.add(route.path, table);
    if (path === route.path) return table;
    const change =
      layout.root.kind === 'struct' ? `the ${kind.name} change` : `the ${kind.name} change to ${kind.shape}`;
    this.job.warn(`${change}, and go on in ${path.replace(/^ch\d+/, 'ch…')}`);
    return table;
  }

  /** A function that gives the addon's number for the table of each of a Config's traces, or -1 if it has none. */
  traceTables(origin: Origin, kind: TableKind, config: Config): (trace: number) => number {
    const origins = this.rawidsOf(config).map((key) => ({ ...origin, key }));
    origins.forEach((one, trace) => {
      const route = this.hasTrace(trace) ? this.routeOf(one) : undefined;
      if (route) this.channelPaths.add(`${route.file}\0${route.path}`);
    });
    const UNKNOWN = -2;
    const ids = new Int32Array(origins.length).fill(UNKNOWN);
    const find = (trace: number): number =>
      (this.hasTrace(trace) ? this.tableOf(origins[trace], kind) : undefined)?.parts[0].id ?? -1;
    return (trace) => (ids[trace] === UNKNOWN ? (ids[trace] = find(trace)) : ids[trace]);
  }

  async finish(turns: Turns): Promise<void> {
    const [{ datasets, fileEnds }, wrapped] = await this.store.finish();
    for (const file of this.files.values()) await file.finish(datasets, fileEnds[file.id], turns);
    this.warnOfWrapped(wrapped);
  }

  private warnOfWrapped(wrapped: readonly Wrapped[]): void {
    const totals = new Map<string, number>();
    for (const { path, type, count } of wrapped) {
      const column = `${path} did not fit ${numpyNameOf(type)}`;
      totals.set(column, (totals.get(column) ?? 0) + count);
    }
    const advice = this.job.plan.outSpec === undefined ? '' : '; a wider type in dtype_conv keeps them';
    for (const [column, count] of totals) {
      this.job.warn(`${count} ${count === 1 ? 'value' : 'values'} of ${column} and wrapped around${advice}`);
    }
  }

  private rawidsOf({ streamid, tracemap }: Config): number[] {
    const isUnmapped = tracemap.length > 1 && !tracemap.some(Boolean);
    const rawids = Array.from(tracemap, (card, trace) => rawidOf(streamid, isUnmapped ? trace : card));
    if (!this.router.usesRawids) return rawids;
    if (isUnmapped) this.job.warn('a Config has no tracemap, so the rawids count its traces and do not name cards');
    const seen = new Set<number>();
    const shared = rawids.find((rawid, trace) => this.hasTrace(trace) && seen.size === seen.add(rawid).size);
    if (shared !== undefined) {
      this.job.warn(`several traces have the rawid ${shared} and share a table; its column 'channel' tells them apart`);
    }
    return rawids;
  }

  private routeOf(origin: Origin): Route | undefined {
    const id = `${origin.decoder} ${origin.key} ${origin.defaultPath}`;
    if (!this.routes.has(id)) this.routes.set(id, this.router.route(origin));
    return this.routes.get(id);
  }

  private placeOf({ file, path, processing }: Route, kind: string): Place {
    const id = `${resolve(file)}\0${path}`;
    const place = this.places.get(id) ?? { kind, processing: processing?.id, byShape: new Map() };
    this.places.set(id, place);
    if (place.kind === kind && place.processing === processing?.id) return place;
    const contents = place.kind === kind ? `${kind} that are processed in two ways` : `both ${place.kind} and ${kind}`;
    throw new UsageError(`${file}: the table ${path} would hold ${contents}; give them different names`);
  }

  private layoutOf(kind: TableKind, { processing }: Route): StoredLayout {
    const isBusy = kind.hasWaveforms || kind.isFrequent;
    const siblings = kind.hasWaveforms ? Math.max(this.channelPaths.size, 1) : isBusy ? 8 : SIBLINGS_OF_RARE_RECORDS;
    const id = `${kind.name}\0${kind.shape}\0${processing?.id}\0${siblings}`;
    let stored = this.layouts.get(id);
    if (!stored) {
      const layout = kind.createLayout();
      processing?.apply(layout);
      this.layouts.set(id, (stored = this.store.addLayout(layout, siblings)));
    }
    return stored;
  }
}
