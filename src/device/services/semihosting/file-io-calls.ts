import { constants, type Stats } from 'node:fs';
import type { FileCall, FileCallResult } from '../../backend/backend.js';
import { encodeWord } from '../../common/words.js';
import type { Memory } from '../../target/memory.js';
import { CallError, errnoOf } from './errno.js';
import { type Host, WouldBlock } from './host.js';

// GDB's File-I/O: the stub has decoded the firmware's call into a POSIX one.

const { O_WRONLY, O_RDWR, O_APPEND, O_CREAT, O_TRUNC, O_EXCL } = constants;
const OPEN_FLAGS = [
  [0x1, O_WRONLY],
  [0x2, O_RDWR],
  [0x8, O_APPEND],
  [0x200, O_CREAT],
  [0x400, O_TRUNC],
  [0x800, O_EXCL],
] as const;
const ORIGINS = ['start', 'current', 'end'] as const;
const CONSOLE_MODE = 0o20600;
const BLOCK_BYTES = 512;

/** The protocol's structures are big-endian. Each member is a value and its size. */
function pack(...members: (readonly [number, number])[]): Buffer {
  return Buffer.concat(members.map(([value, size]) => encodeWord(BigInt(Math.floor(value)), size, 'big')));
}

/** The device, inode and owner are the host's own business, and are given as zeros. */
function packStatus(status: Stats | undefined): Buffer {
  const { mode = CONSOLE_MODE, size = 0, atimeMs = 0, mtimeMs = 0, ctimeMs = 0 } = status ?? {};
  return pack(
    ...[status ? 0 : 1, 0, mode, 1, 0, 0, 0].map((value) => [value, 4] as const),
    ...[size, BLOCK_BYTES, Math.ceil(size / BLOCK_BYTES)].map((value) => [value, 8] as const),
    ...[atimeMs, mtimeMs, ctimeMs].map((ms) => [ms / 1000, 4] as const),
  );
}

/** Stubs write a negative offset with a sign, or as a two's complement of 32 or 64 bits. */
function signed(value: bigint): number {
  return Number(BigInt.asIntN(value >> 32n === 0n ? 32 : 64, value));
}

async function perform(host: Host, memory: Memory, { name, args }: FileCall): Promise<number | undefined> {
  if (!args) throw new CallError('EINVAL');
  const [a = 0n, b = 0n, c = 0n, d = 0n] = args;
  const handle = Number(a);
  const path = (): Promise<string> => host.readPath(memory, a, b);
  const store = async (address: bigint, bytes: Buffer): Promise<undefined> =>
    address === 0n ? undefined : void (await memory.write(address, bytes));
  switch (name) {
    case 'open':
      return host.open(
        await path(),
        OPEN_FLAGS.reduce((all, [bit, flag]) => (Number(c) & bit ? all | flag : all), 0),
      );
    case 'close':
      return void host.close(handle);
    case 'read':
      return host.read(handle, memory, b, c);
    case 'write':
      return host.write(handle, memory, b, c);
    case 'lseek': {
      const origin = ORIGINS[Number(c)];
      if (!origin) throw new CallError('EINVAL');
      return host.seek(handle, signed(b), origin);
    }
    case 'rename':
      return void host.rename(await path(), await host.readPath(memory, c, d));
    case 'unlink':
      return void host.remove(await path());
    case 'stat':
      return store(c, packStatus(host.status(await path())));
    case 'fstat':
      return store(b, packStatus(host.status(handle)));
    case 'gettimeofday': {
      const now = Date.now();
      return store(a, pack([now / 1000, 4], [(now % 1000) * 1000, 8]));
    }
    case 'isatty':
      return Number(host.isTerminal(handle));
    case 'system':
      // With no command, it only asks whether there is a shell.
      return b === 0n ? 0 : host.refuseCommand();
    default:
      return host.refuseUnknown(name);
  }
}

/** Undefined if the call has to wait for console input. */
export async function serveFileCall(host: Host, memory: Memory, call: FileCall): Promise<FileCallResult | undefined> {
  try {
    return { value: (await perform(host, memory, call)) ?? 0, errno: 0 };
  } catch (error) {
    return error instanceof WouldBlock ? undefined : { value: -1, errno: errnoOf(error) };
  }
}
