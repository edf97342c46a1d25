import type { ByteOrder } from '../common/words.js';

/** How firmware makes a semihosting call that stops the core. */
export interface HostCall {
  /** The instructions that mark it. */
  readonly code: Buffer;
  /** Where among them the one that stops is, and its size. */
  readonly offset: number;
  readonly size: number;
  /** The operation, which the result replaces, and its parameter. */
  readonly registers: readonly [string, string];
}

/** What a target description does not say about a family of processors. A custom core needs none of it. */
export interface Architecture {
  /** Tested on the description's architecture, and on its features' names. */
  readonly pattern: RegExp;
  readonly byteOrder: ByteOrder;
  /** Each group holds the names of one register, in lower case. */
  readonly aliases: readonly (readonly string[])[];
  /** A watchpoint stops the core before the access, on every stub. */
  readonly stopsBeforeAccess: boolean;
  /** Whether an address is a peripheral's on every chip of the family. */
  isPeripheral(address: bigint): boolean;
  /** The instruction that a code pointer points to. */
  codeAddress(pointer: bigint): bigint;
  /** The size to ask for in a breakpoint. `firstByte` reads the instruction, for those that must look. */
  breakpointSize(firstByte: () => Promise<number>): Promise<number>;
  /** The breakpoint instruction of each size, for a stub that leaves it to us to patch the code. */
  readonly breakInstructions: ReadonlyMap<number, bigint>;
  /** How far past that instruction the pc is when it stops the core. */
  readonly pcAfterBreak: bigint;
  readonly hostCall?: HostCall;
}

export const unknownArchitecture: Architecture = {
  pattern: /^/,
  byteOrder: 'little',
  aliases: [],
  stopsBeforeAccess: false,
  isPeripheral: () => false,
  codeAddress: (pointer) => pointer,
  breakpointSize: async () => 2,
  breakInstructions: new Map(),
  pcAfterBreak: 0n,
};
