import {
  closeSync,
  constants,
  fstatSync,
  openSync,
  readSync,
  renameSync,
  type Stats,
  statSync,
  unlinkSync,
  writeSync,
} from 'node:fs';
import { quote } from '../../common/errors.js';
import type { Clock } from '../../common/waiting.js';
import type { Memory } from '../../target/memory.js';
import { CallError } from './errno.js';
import type { Folder } from './folder.js';

const MAX_OPEN_FILES = 64;
const MAX_PATH_BYTES = 4096;
/** A longer read or write is cut short, as the system's own may be. */
export const MAX_TRANSFER_BYTES = 2 ** 20;
/** Arm's calls take 0 for no handle, so standard input has a second number. */
const Handle = { output: 1, error: 2, input: 3 } as const;

/** A read of the console that has to wait for `send`. */
export class WouldBlock extends Error {}

interface HostConsole {
  print(bytes: Buffer): void;
  /** Up to `count` bytes; none if there are none yet. */
  takeInput(count: number): Buffer;
  warn(message: string): void;
}

interface OpenFile {
  /** The system's descriptor, or the contents of a file that exists only here. */
  readonly source: number | Buffer;
  readonly isAppending: boolean;
  position: number;
}

/** What firmware may do on the host, by either kind of semihosting: the console, and files in one folder. */
export class Host {
  private readonly startedAt: number;
  /** Of the last call that failed. */
  errno = 0;
  private readonly files = new Map<number, OpenFile>();
  private readonly warned = new Set<string>();

  constructor(
    readonly console: HostConsole,
    private readonly folder: Folder | undefined,
    private readonly clock: Clock,
  ) {
    this.startedAt = clock.now();
  }

  get elapsedMs(): number {
    return Math.floor(this.clock.now() - this.startedAt);
  }

  async readPath(memory: Memory, address: bigint, length: bigint): Promise<string> {
    if (length > MAX_PATH_BYTES) throw new CallError('ENAMETOOLONG');
    return (await memory.read(address, Math.max(0, Number(length)))).toString().replace(/\0.*/s, '');
  }

  /** `flags` are the system's. */
  open(name: string, flags: number): number {
    // Semihosting's name for the console. MRI passes it on as if it were a file's.
    if (name === ':tt')
      return flags & constants.O_APPEND ? Handle.error : flags & constants.O_TRUNC ? Handle.output : Handle.input;
    const path = this.reach(name, 'file');
    // Opening a pipe would wait for ever, and opening a device can set it off.
    const status = statSync(path, { throwIfNoEntry: false });
    if (status && !status.isFile()) throw new CallError(status.isDirectory() ? 'EISDIR' : 'EACCES');
    const cautious = flags | (constants.O_NOFOLLOW ?? 0) | (constants.O_NONBLOCK ?? 0);
    return this.add(() => openSync(path, cautious, 0o666), (flags & constants.O_APPEND) !== 0);
  }

  openConstant(contents: Buffer): number {
    return this.add(() => contents, false);
  }

  close(handle: number): void {
    if (this.isConsole(handle)) return;
    const { source } = this.file(handle);
    this.files.delete(handle);
    if (typeof source === 'number') closeSync(source);
  }

  closeAll(): void {
    for (const handle of this.files.keys()) this.close(handle);
  }

  isConsole(handle: number): boolean {
    return handle >= 0 && handle <= Handle.input;
  }

  isTerminal(handle: number): boolean {
    if (this.isConsole(handle)) return true;
    // Throws for a bad handle.
    this.file(handle);
    return false;
  }

  readConsole(count: number): Buffer {
    const bytes = this.console.takeInput(count);
    if (bytes.length === 0 && count > 0) throw new WouldBlock();
    return bytes;
  }

  /** Returns how many bytes it has put into the target's memory. */
  async read(handle: number, memory: Memory, address: bigint, wanted: bigint): Promise<number> {
    const count = limited(wanted);
    const bytes = this.isConsole(handle) ? this.readConsole(count) : readFile(this.file(handle), count);
    await memory.write(address, bytes);
    return bytes.length;
  }

  /** Returns how many bytes it has taken from the target's memory. */
  async write(handle: number, memory: Memory, address: bigint, wanted: bigint): Promise<number> {
    const file = this.isConsole(handle) ? undefined : this.file(handle);
    const bytes = await memory.read(address, limited(wanted));
    if (file) return writeFile(file, bytes);
    this.console.print(bytes);
    return bytes.length;
  }

  seek(handle: number, offset: number, origin: 'start' | 'current' | 'end'): number {
    if (this.isConsole(handle)) throw new CallError('ESPIPE');
    const file = this.file(handle);
    const position = offset + { start: 0, current: file.position, end: sizeOf(file) }[origin];
    if (position < 0 || !Number.isSafeInteger(position)) throw new CallError('EINVAL');
    file.position = position;
    return position;
  }

  length(handle: number): number {
    return this.isConsole(handle) ? 0 : sizeOf(this.file(handle));
  }

  /** Undefined for the console. */
  status(file: number | string): Stats | undefined {
    if (typeof file === 'string') return statSync(this.reach(file, 'file'));
    const source = this.isConsole(file) ? undefined : this.file(file).source;
    return typeof source === 'number' ? fstatSync(source) : undefined;
  }

  remove(name: string): void {
    unlinkSync(this.reach(name, 'entry'));
  }

  rename(from: string, to: string): void {
    renameSync(this.reach(from, 'entry'), this.reach(to, 'entry'));
  }

  refuseCommand(): never {
    this.warnOnce('command', 'the firmware asked to run a command on the host, which is never done');
    throw new CallError('EPERM');
  }

  refuseUnknown(call: string): never {
    this.warnOnce('unknown', `the firmware made the unknown semihosting call ${quote(call, 40)}, which has failed`);
    throw new CallError('ENOSYS');
  }

  private warnOnce(kind: string, message: string): void {
    if (!this.warned.has(kind)) this.console.warn(message);
    this.warned.add(kind);
  }

  private reach(name: string, how: 'file' | 'entry'): string {
    const path = this.folder?.[how](name);
    if (path !== undefined) return path;
    const why = this.folder
      ? ', which is not inside the folder of files='
      : '; name a folder for its files with files=DIR';
    this.warnOnce('file', `the firmware was refused ${quote(name)}${why}`);
    throw new CallError('EACCES');
  }

  private add(open: () => OpenFile['source'], isAppending: boolean): number {
    if (this.files.size >= MAX_OPEN_FILES) throw new CallError('EMFILE');
    let handle = Handle.input + 1;
    while (this.files.has(handle)) handle++;
    this.files.set(handle, { source: open(), isAppending, position: 0 });
    return handle;
  }

  private file(handle: number): OpenFile {
    const file = this.files.get(handle);
    if (!file) throw new CallError('EBADF');
    return file;
  }
}

function limited(count: bigint): number {
  if (count < 0n) throw new CallError('EINVAL');
  return Math.min(Number(count), MAX_TRANSFER_BYTES);
}

function sizeOf({ source }: OpenFile): number {
  return typeof source === 'number' ? fstatSync(source).size : source.length;
}

function readFile(file: OpenFile, count: number): Buffer {
  const { source, position } = file;
  const bytes = Buffer.alloc(count);
  const length =
    typeof source === 'number' ? readSync(source, bytes, 0, count, position) : source.subarray(position).copy(bytes);
  file.position += length;
  return bytes.subarray(0, length);
}

function writeFile(file: OpenFile, bytes: Buffer): number {
  if (typeof file.source !== 'number') throw new CallError('EBADF');
  if (file.isAppending) file.position = sizeOf(file);
  const length = writeSync(file.source, bytes, 0, bytes.length, file.position);
  file.position += length;
  return length;
}
