import { DeviceError, isDeviceError, quote } from '../../common/errors.js';
import { CorruptFile } from '../../firmware/cursor.js';
import { isElf } from '../../firmware/elf/elf.js';
import type { Firmware } from '../../firmware/firmware.js';
import { readFirmwareFile } from '../../firmware/read-file.js';
import type { Backend } from '../backend.js';
import { readCoreFile } from './core-file.js';
import { type Dump, type DumpSource, damaged, MAX_DUMP_BYTES } from './dump.js';
import { DumpBackend } from './dump-backend.js';
import { decodeWithoutBanners, ESP_LOG, isEspCore, isEspDump, readEspCore, readEspDump } from './esp-idf.js';
import { readGdbCore } from './gdb-core.js';
import { decodePrinted, findPrinted, type LogFormat, linesOf, textOfLog } from './log.js';
import { isOwnCore, readOwnCore } from './own-core.js';
import { isZephyrDump, readZephyrDump, ZEPHYR_LOG } from './zephyr.js';

/** Twice the memory that a dump may hold, which leaves room for the rest. */
const MAX_FILE_BYTES = 2 * MAX_DUMP_BYTES;
const MAX_LOG_BYTES = 2 ** 26;

type Reader = (source: DumpSource) => Dump;
type Warn = (message: string) => void;

const LOG_READERS = new Map<LogFormat, Reader>([
  [ESP_LOG, readEspDump],
  [ZEPHYR_LOG, readZephyrDump],
]);

function readElfCore(source: DumpSource): Dump {
  const file = readCoreFile(source.path, source.bytes);
  return (isOwnCore(file) ? readOwnCore : isEspCore(file) ? readEspCore : readGdbCore)(source, file);
}

function backendOf(read: Reader, path: string, bytes: Buffer): DumpBackend {
  try {
    return new DumpBackend((firmware) => read({ path, bytes, firmware }));
  } catch (error) {
    throw error instanceof CorruptFile ? damaged(path, error.problem) : error;
  }
}

/** A board that crashes again and again prints many dumps. The last whole one counts. */
function fromLog(path: string, log: Buffer, warn: Warn): DumpBackend {
  if (log.length > MAX_LOG_BYTES)
    throw new DeviceError(
      'FILE',
      `${quote(path)} is over the limit of ${MAX_LOG_BYTES / 2 ** 20} MiB for a log; keep only the part with the dump`,
    );
  const text = textOfLog(log);
  const all = findPrinted(linesOf(text), [...LOG_READERS.keys()]);
  let failure: DeviceError | undefined;
  for (const printed of all.toReversed()) {
    try {
      const backend = backendOf(LOG_READERS.get(printed.format) as Reader, path, decodePrinted(path, printed));
      const which = failure ? 'the last whole one' : 'the last';
      if (all.length > 1)
        warn(`the log has ${all.at(-1)?.ordinal} dumps, and this is ${which}, from line ${printed.start.number}`);
      return backend;
    } catch (error) {
      if (!isDeviceError(error)) throw error;
      failure ??= error;
    }
  }
  if (failure) throw failure;
  const bare = decodeWithoutBanners(linesOf(text));
  if (bare) return backendOf(readEspDump, path, bare);
  for (const { begin, end } of LOG_READERS.keys())
    if (text.includes(end)) throw damaged(path, `it has "${end}", but no "${begin}"`);
  throw new DeviceError(
    'FILE',
    `${quote(path)} holds no dump; give an ELF core file, or a log in which ESP-IDF or Zephyr has printed one`,
  );
}

export function parseDump(path: string, bytes: Buffer, warn: Warn): DumpBackend {
  const read = isElf(bytes) ? readElfCore : isZephyrDump(bytes) ? readZephyrDump : isEspDump(bytes) && readEspDump;
  return read ? backendOf(read, path, bytes) : fromLog(path, bytes, warn);
}

export async function openDump(path: string, firmware: Firmware | undefined, warn: Warn): Promise<Backend> {
  const backend = parseDump(path, await readFirmwareFile(path, MAX_FILE_BYTES), warn);
  const mismatch = firmware && backend.useFirmware(firmware);
  if (!mismatch) return backend;
  throw new DeviceError(
    'FILE',
    `the dump in ${quote(path)} is of other firmware than ${quote(firmware.elf.path)}: ${mismatch}; give the build that was running`,
  );
}
