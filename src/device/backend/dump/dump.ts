import { DeviceError, quote } from '../../common/errors.js';
import type { ByteOrder } from '../../common/words.js';
import type { Firmware } from '../../firmware/firmware.js';
import { holds, type Piece } from '../../firmware/image/pieces.js';
import type { TargetDescription } from '../description.js';
import type { SavedStop } from '../saved-state.js';

export const MAX_DUMP_BYTES = 2 ** 28;
export const MAX_CORES = 512;

/** By name. One that is missing was not saved. */
export type RegisterValues = ReadonlyMap<string, bigint>;

export interface SavedCore {
  readonly registers: RegisterValues;
  readonly stop?: SavedStop | undefined;
  /** What this core sees in place of the shared memory, such as its own system registers. */
  readonly memory?: readonly Piece[];
}

/** The contents of a dump, whatever its format. */
export interface Dump {
  /** Who wrote it, for `info`. */
  readonly writer: 'pmemsh' | 'gdb' | 'esp-idf' | 'zephyr';
  readonly description: TargetDescription;
  readonly byteOrder: ByteOrder;
  readonly cores: readonly [SavedCore, ...SavedCore[]];
  readonly memory: readonly Piece[];
  /** As in `SavedState`. */
  readonly cause?: string | undefined;
  readonly tasks?: readonly bigint[];
  /** Why the firmware that it was read with is not the one that was running. */
  readonly mismatch?: string | undefined;
}

/** The bytes of a dump. Some formats leave registers out that the firmware helps to find. */
export interface DumpSource {
  readonly path: string;
  readonly bytes: Buffer;
  readonly firmware: Firmware | undefined;
}

export function damaged(path: string, problem: string): DeviceError {
  return new DeviceError(
    'FILE',
    `the dump in ${quote(path)} is cut short or damaged: ${problem}; save or copy it again`,
  );
}

export function unsupported(path: string, problem: string, advice: string): DeviceError {
  return new DeviceError('UNSUPPORTED', `the dump in ${quote(path)} ${problem}; ${advice}`);
}

/** Up to `length` bytes, from the first piece that has the address. */
export function bytesAt(pieces: readonly Piece[], address: bigint, length: number): Buffer | undefined {
  const piece = pieces.find((each) => holds(each, address));
  return piece?.bytes.subarray(Number(address - piece.address)).subarray(0, length);
}

/** Each address at which these bytes stand. */
export function* findAll(pieces: readonly Piece[], pattern: Buffer): Generator<bigint> {
  for (const { address, bytes } of pieces)
    for (let at = bytes.indexOf(pattern); at >= 0; at = bytes.indexOf(pattern, at + 1)) yield address + BigInt(at);
}
