import type { ElfSymbol } from '../../firmware/elf/symbols.js';
import type { Firmware } from '../../firmware/firmware.js';
import type { Range } from '../../firmware/lookup.js';

/** A load or a store of several registers, other than a pop or a push. */
interface Transfer {
  /** The address of the instruction after it. */
  readonly end: bigint;
  /** A bit for each register. */
  readonly registers: number;
}

/** What the code of a Cortex-M handler does with the registers that the hardware does not stack. */
export interface SwitchCode {
  readonly body: Range;
  /** The first that includes r4. */
  readonly store: Transfer | undefined;
  readonly load: Transfer | undefined;
  /** Where it masks interrupts after the store. Every port does that once the old task's context is saved. */
  readonly savedAt: bigint | undefined;
}

const R4 = 1 << 4;
const SP = 13;
const MAX_HANDLER_BYTES = 1024n;

/** A function in assembly may have no size, and labels within it. */
function bodyOf({ symbols }: Firmware, { address: low, size }: ElfSymbol): Range {
  let high = low + (BigInt(size) || MAX_HANDLER_BYTES);
  for (const { kind, address } of size > 0 ? [] : symbols.all)
    if (kind === 'function' && address > low && address < high) high = address;
  return { low, high };
}

/** STM, STMDB, LDM and LDMDB. */
function transferOf(first: number, second: number): { isLoad: boolean; registers: number } | undefined {
  if (first >> 12 === 0xc) return { isLoad: (first & 0x800) !== 0, registers: first & 0xff };
  const isMultiple = [0xe880, 0xe900].includes(first & 0xffc0) && (first & 0xf) !== SP;
  return isMultiple ? { isLoad: (first & 0x10) !== 0, registers: second } : undefined;
}

/** CPSID, or MSR to BASEPRI or BASEPRI_MAX. */
function masksInterrupts(first: number, second: number): boolean {
  return first === 0xb672 || ((first & 0xfff0) === 0xf380 && (second === 0x8811 || second === 0x8812));
}

function scan(firmware: Firmware, symbol: ElfSymbol): SwitchCode {
  const body = bodyOf(firmware, symbol);
  let [store, load, savedAt]: [Transfer?, Transfer?, bigint?] = [];
  for (let at = body.low; at < body.high; ) {
    const [first, second] = [firmware.code.halfAt(at), firmware.code.halfAt(at + 2n)];
    const size = firmware.code.at(at)?.size;
    const transfer = size ? transferOf(first, second) : undefined;
    if (size && store && masksInterrupts(first, second)) savedAt ??= at;
    at += BigInt(size ?? 2);
    if (!transfer || !(transfer.registers & R4)) continue;
    if (transfer.isLoad) load ??= { end: at, registers: transfer.registers };
    else store ??= { end: at, registers: transfer.registers };
  }
  return { body, store, load, savedAt };
}

/** Of each function with such a name. Projects rename the kernel's handlers to suit their vector tables. */
export function scanHandlers(firmware: Firmware, name: RegExp): SwitchCode[] {
  return firmware.symbols.all
    .filter((symbol) => symbol.kind === 'function' && name.test(symbol.name))
    .map((symbol) => scan(firmware, symbol));
}

/** The PendSV handler that switches tasks, rather than one that only jumps to it. */
export function findPendSv(firmware: Firmware): SwitchCode | undefined {
  return scanHandlers(firmware, /pend_?sv/i).find(({ savedAt }) => savedAt !== undefined);
}
