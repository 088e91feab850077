import { checkInteger, checkString, misuse } from '../../common/arguments';
import { nativeHub } from './hub';

/** One message of a logger. */
export interface LogRecord {
  /** The logger, such as `pyrogue.stream.Fifo`. */
  name: string;
  /** From `Logging.Debug` to `Logging.Critical`. */
  level: number;
  /** The text. */
  message: string;
}

/** Gets each message that passes the levels, on JavaScript's thread. */
export type LogSink = (record: LogRecord) => void;

const LEVEL_NAMES = ['DEBUG', 'DEBUG', 'INFO', 'WARNING', 'ERROR'];

function toStandardError({ name, level, message }: LogRecord): void {
  process.stderr.write(`${LEVEL_NAMES[Math.floor(level / 10)] ?? 'CRITICAL'}:${name}: ${message}\n`);
}

let general = 40;
let sink: LogSink = toStandardError;
const filters = new Map<string, number>();

const checkLevel = (level: unknown): number => checkInteger('level', level, 0, 1000);
const shareLevels = (): void => nativeHub().setLevels(general, [...filters.keys()], [...filters.values()]);

/** Passes on a message whose level has been checked. */
export function emitLog(record: LogRecord): void {
  sink(record);
}

/** A named logger. The static calls decide, for all loggers of this thread, what is logged and where it goes. */
export class Logging {
  /** The level of a debug slave's output. */
  static readonly Critical = 50;
  /** The default level. */
  static readonly Error = 40;
  /** The level of data that had to be dropped. */
  static readonly Warning = 30;
  /** The level of routine events. */
  static readonly Info = 20;
  /** The level of each frame that a stage drops on purpose. */
  static readonly Debug = 10;

  /** Sets the lowest level that is logged. */
  static setLevel(level: number): void {
    general = checkLevel(level);
    shareLevels();
  }

  /** Lowers the level for loggers, present or later, whose name starts with `prefix`. It replaces that prefix's last. */
  static setFilter(prefix: string, level: number): void {
    filters.set(checkString('prefix', prefix), checkLevel(level));
    shareLevels();
  }

  /** Removes every filter. */
  static clearFilters(): void {
    filters.clear();
    shareLevels();
  }

  /** Replaces the sink. With none, messages go to standard error again. */
  static setSink(next?: LogSink | null): void {
    if (next != null && typeof next !== 'function') throw misuse('sink', 'a function', next);
    sink = next ?? toStandardError;
  }

  /** What filters match. */
  readonly name: string;

  constructor(name: string) {
    this.name = checkString('name', name);
  }

  /** Whether a message of this level would be logged. */
  isEnabled(level: number): boolean {
    if (level >= general) return true;
    for (const [prefix, lowest] of filters) if (level >= lowest && this.name.startsWith(prefix)) return true;
    return false;
  }

  /** Logs at any level. */
  log(level: number, message: string): void {
    if (this.isEnabled(checkLevel(level))) sink({ name: this.name, level, message });
  }

  /** Logs at `Logging.Debug`. */
  debug(message: string): void {
    this.log(Logging.Debug, message);
  }

  /** Logs at `Logging.Info`. */
  info(message: string): void {
    this.log(Logging.Info, message);
  }

  /** Logs at `Logging.Warning`. */
  warning(message: string): void {
    this.log(Logging.Warning, message);
  }

  /** Logs at `Logging.Error`. */
  error(message: string): void {
    this.log(Logging.Error, message);
  }

  /** Logs at `Logging.Critical`. */
  critical(message: string): void {
    this.log(Logging.Critical, message);
  }
}

/** For a failure that no caller is waiting to hear of. */
export function logFailure(name: string, error: unknown): void {
  new Logging(name).error(error instanceof Error ? (error.stack ?? error.message) : String(error));
}
