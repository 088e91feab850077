import { PendingFile as OutputFile } from '../../io/pending-file';

/** @deprecated The class of lib/io takes its place. */
export class PendingFile extends OutputFile {
  constructor(path: string, overwrite: boolean) {
    super(path, { overwrite });
  }
}
