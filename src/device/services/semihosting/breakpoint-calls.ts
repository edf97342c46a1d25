import { constants } from 'node:fs';
import { hex } from '../../common/words.js';
import type { Memory } from '../../target/memory.js';
import { CallError, errnoOf } from './errno.js';
import { type Host, MAX_TRANSFER_BYTES, WouldBlock } from './host.js';

// Arm's semihosting, which RISC-V shares: the core has stopped with an operation and its parameter in registers.

const Operation = {
  open: 0x01,
  close: 0x02,
  writeCharacter: 0x03,
  writeString: 0x04,
  write: 0x05,
  read: 0x06,
  readCharacter: 0x07,
  isError: 0x08,
  isTerminal: 0x09,
  seek: 0x0a,
  length: 0x0c,
  temporaryName: 0x0d,
  remove: 0x0e,
  rename: 0x0f,
  clock: 0x10,
  time: 0x11,
  system: 0x12,
  errno: 0x13,
  commandLine: 0x15,
  heapInfo: 0x16,
  exit: 0x18,
  exitExtended: 0x20,
  elapsed: 0x30,
  tickFrequency: 0x31,
} as const;

const { O_RDONLY, O_WRONLY, O_RDWR, O_APPEND, O_CREAT, O_TRUNC } = constants;
/** `r`, `r+`, `w`, `w+`, `a` and `a+`. The mode's lowest bit is `b`, which changes nothing. */
const OPEN_MODES = [O_RDONLY, O_RDWR, O_WRONLY | O_CREAT | O_TRUNC, O_RDWR | O_CREAT | O_TRUNC].concat(
  [O_WRONLY, O_RDWR].map((access) => access | O_CREAT | O_APPEND),
);
/** We have the exit with a code, and standard error. */
const FEATURES = Buffer.from('SHFB\x03');
const APPLICATION_EXIT = 0x20026n;
const TICKS_PER_SECOND = 1000;
/** A string is read in aligned pieces, so that none runs off the end of memory. */
const STRING_PIECE = 64n;

interface BreakpointCall {
  readonly operation: bigint;
  readonly parameter: bigint;
  readonly wordSize: number;
  readonly memory: Memory;
  /** Where start-up code is to put its stack, or zero for where it was linked to be. */
  stackBase?(): Promise<bigint>;
}

/** What goes into the result register, if anything does. */
type Outcome = { readonly result: bigint | undefined } | { readonly exitCode: number };

async function printString(host: Host, memory: Memory, start: bigint): Promise<undefined> {
  for (let at = start; at - start < MAX_TRANSFER_BYTES; at += STRING_PIECE - (at % STRING_PIECE)) {
    const piece = await memory.read(at, Number(STRING_PIECE - (at % STRING_PIECE)));
    const end = piece.indexOf(0);
    host.console.print(end < 0 ? piece : piece.subarray(0, end));
    if (end >= 0) return;
  }
}

function open(host: Host, name: string, mode: bigint): number {
  const flags = OPEN_MODES[Number(mode >> 1n)];
  if (flags === undefined) throw new CallError('EINVAL');
  if (name !== ':semihosting-features') return host.open(name, flags);
  if (flags !== O_RDONLY) throw new CallError('EACCES');
  return host.openConstant(FEATURES);
}

async function exitCodeOf({ operation, parameter, wordSize, memory }: BreakpointCall): Promise<number> {
  const hasBlock = Number(operation) === Operation.exitExtended || wordSize > 4;
  const [reason, code = 0n] = hasBlock ? await memory.readWords(parameter, 2, wordSize) : [parameter];
  return reason === APPLICATION_EXIT ? Number(BigInt.asIntN(32, code)) : 1;
}

/** How many words each operation has in the block that its parameter points to. */
const BLOCK_WORDS = new Map<number, number>([
  ...(['close', 'isError', 'isTerminal', 'length', 'heapInfo'] as const).map((name) => [Operation[name], 1] as const),
  ...(['seek', 'remove', 'commandLine'] as const).map((name) => [Operation[name], 2] as const),
  ...(['open', 'write', 'read', 'temporaryName'] as const).map((name) => [Operation[name], 3] as const),
  [Operation.rename, 4],
]);

async function perform(
  host: Host,
  call: BreakpointCall,
  block: readonly bigint[],
): Promise<number | bigint | undefined> {
  const { operation, parameter, wordSize, memory } = call;
  const [a = 0n, b = 0n, c = 0n, d = 0n] = block;
  const handle = Number(a);
  const { elapsedMs } = host;
  switch (Number(operation)) {
    case Operation.open:
      return open(host, await host.readPath(memory, a, c), b);
    case Operation.close:
      host.close(handle);
      return 0;
    case Operation.writeCharacter:
      return void host.console.print(await memory.read(parameter, 1));
    case Operation.writeString:
      return printString(host, memory, parameter);
    case Operation.write:
      return c - BigInt(await host.write(handle, memory, b, c));
    case Operation.read:
      return c - BigInt(await host.read(handle, memory, b, c));
    case Operation.readCharacter:
      return host.readConsole(1).readUint8();
    case Operation.isError:
      return Number(BigInt.asIntN(wordSize * 8, a) < 0n);
    case Operation.isTerminal:
      return Number(host.isTerminal(handle));
    case Operation.seek:
      host.seek(handle, Number(b), 'start');
      return 0;
    case Operation.length:
      return host.length(handle);
    case Operation.temporaryName: {
      const name = Buffer.from(`semihosting-${b & 0xffn}.tmp\0`);
      if (c < name.length) throw new CallError('ENAMETOOLONG');
      await memory.write(a, name);
      return 0;
    }
    case Operation.remove:
      host.remove(await host.readPath(memory, a, b));
      return 0;
    case Operation.rename:
      host.rename(await host.readPath(memory, a, b), await host.readPath(memory, c, d));
      return 0;
    case Operation.clock:
      return Math.floor(elapsedMs / 10);
    case Operation.time:
      return Math.floor(Date.now() / 1000);
    case Operation.system:
      return host.refuseCommand();
    case Operation.errno:
      return host.errno;
    case Operation.commandLine:
      if (b === 0n) throw new CallError('EINVAL');
      await memory.write(a, Buffer.alloc(1));
      await memory.writeWords(parameter + BigInt(wordSize), [0n], wordSize);
      return 0;
    case Operation.heapInfo:
      // The base and limit of the heap, then of the stack. Zeros tell the C library to go by its linker script.
      return a === 0n
        ? undefined
        : void (await memory.writeWords(a, [0n, 0n, (await call.stackBase?.()) ?? 0n, 0n], wordSize));
    case Operation.elapsed: {
      const ticks = BigInt(elapsedMs);
      const words = wordSize === 4 ? [BigInt.asUintN(32, ticks), ticks >> 32n] : [ticks];
      await memory.writeWords(parameter, words, wordSize);
      return 0;
    }
    case Operation.tickFrequency:
      return TICKS_PER_SECOND;
    default:
      return host.refuseUnknown(hex(operation));
  }
}

/** Undefined if the call has to wait for console input. */
export async function serveBreakpoint(host: Host, call: BreakpointCall): Promise<Outcome | undefined> {
  const operation = Number(call.operation);
  let block: bigint[] = [];
  try {
    if (operation === Operation.exit || operation === Operation.exitExtended)
      return { exitCode: await exitCodeOf(call) };
    block = await call.memory.readWords(call.parameter, BLOCK_WORDS.get(operation) ?? 0, call.wordSize);
    const result = await perform(host, call, block);
    return { result: result === undefined ? undefined : BigInt(result) };
  } catch (error) {
    if (error instanceof WouldBlock) return undefined;
    host.errno = errnoOf(error);
    // These two return how many bytes they did not move.
    const isTransfer = operation === Operation.read || operation === Operation.write;
    return { result: (isTransfer ? block[2] : undefined) ?? -1n };
  }
}
