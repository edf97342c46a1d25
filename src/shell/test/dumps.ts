import { mkdir } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { fileError, isDeviceError } from '../../device/common/errors.js';
import { replaceFile } from '../../device/common/files.js';
import type { Connection } from '../../device/session/connection.js';
import type { Session } from '../../device/session/session.js';
import { TEST_FILE } from './find.js';

/** The name of the recorded step at which a dump was saved. */
const STEP = 'dump for a failure';
/** Of each half of a name. Most file systems allow 255 bytes. */
const MAX_PART_BYTES = 100;

/** Letters and digits of any script stay. Nothing is left that a file system, a shell or a target's address treats specially. */
function safePart(text: string): string {
  const plain = text
    .normalize()
    .replace(/[^\p{L}\p{N}._-]+/gu, '_')
    .replace(/^[._-]+/, '');
  return Buffer.from(plain)
    .subarray(0, MAX_PART_BYTES)
    .toString()
    .replace(/[\ufffd._]+$/, '');
}

/** The folder of `--dumps`, which the files of a run share. */
export class DumpFolder {
  /** In lower case, since some file systems do not tell the cases apart. */
  private readonly taken = new Set<string>();

  private constructor(
    private readonly given: string,
    /** Absolute, since a script may `cd`. */
    private readonly path: string,
  ) {}

  static async create(given: string): Promise<DumpFolder> {
    await mkdir(given, { recursive: true }).catch((error: unknown) => {
      throw fileError('make the folder', given, error);
    });
    return new DumpFolder(given, resolve(given));
  }

  /** Saves under a name that is new in this run. Returns the path as the user would write it. */
  async save(file: string, caseName: string | undefined, bytes: Buffer): Promise<string> {
    const stem = `${safePart(file.replace(TEST_FILE, ''))}-${caseName === undefined ? 'file' : safePart(caseName)}`;
    let name = `${stem}.core`;
    for (let count = 2; this.taken.has(name.toLowerCase()); count++) name = `${stem}-${count}.core`;
    this.taken.add(name.toLowerCase());
    await replaceFile(join(this.path, name), [bytes]);
    return join(this.given, name);
  }
}

/** The dumps of one test file: one of each target for each failure. */
export class FailureDumps {
  /** Undefined outside the cases. */
  caseName: string | undefined;
  private readonly saved = new Map<Connection, string>();

  constructor(
    private readonly session: Session,
    private readonly folder: DumpFolder | undefined,
    private readonly file: string,
    /** A dump over a slow line may take longer than a case may. */
    private readonly onProgress: () => void,
  ) {}

  /**
   * Of a target that is not running. Returns a line for the report, if there is anything to say. A replay must repeat
   * what was recorded, so there the recording decides whether memory is read.
   */
  async save(connection: Connection, signal: AbortSignal): Promise<string | undefined> {
    const { session, folder, saved, onProgress } = this;
    const playback = connection.spec.recording?.playback;
    // If the firmware crashed before a reset, that is the state to keep.
    const isWanted = folder !== undefined && !saved.has(connection);
    if (playback ? playback.nextCall() !== STEP : !isWanted)
      return isWanted ? 'no dump: the recording has none here; record it with --dumps' : undefined;
    try {
      const { makeDump } = await import('../../device/services/coredump/coredump.js');
      const make = (): ReturnType<typeof makeDump> => makeDump({ cores: connection.cores, signal, onProgress });
      const { bytes } = await session.withLock(connection, STEP, { signal }, make);
      if (!isWanted) return undefined;
      saved.set(connection, await folder.save(this.file, this.caseName, bytes));
      return `dump: ${saved.get(connection)}`;
    } catch (error) {
      if (!isDeviceError(error)) throw error;
      return folder && `no dump: ${error.message}`;
    }
  }

  /** The paths of those that were saved since the last call. */
  take(): string[] {
    const paths = [...this.saved.values()];
    this.saved.clear();
    this.caseName = undefined;
    return paths;
  }
}
