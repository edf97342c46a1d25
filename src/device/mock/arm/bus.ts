import type { Chip, Peripherals, SystemBus } from './chips/chip.js';
import type { SystemControl } from './cpu/system-control.js';
import { laneMask, laneOf, memoryAt, wordAddress } from './memory.js';
import type { Storage } from './storage.js';

const BIT_BAND_ALIAS = 0x02000000;

/** The core's private bus has the System Control Space and the debug units. */
export function isPrivate(address: number): boolean {
  return address >>> 20 === 0xe00;
}

/** The address space, as all see it. Accesses are aligned, and no hook, MPU or watchpoint has a say. */
export class Bus implements SystemBus {
  /** Hears of each write, if set. */
  onWrite: ((address: number, size: number) => void) | undefined;

  constructor(
    readonly storage: Storage,
    private readonly system: SystemControl,
    private readonly chip: Chip,
    private readonly wired: { readonly peripherals: Peripherals },
  ) {}

  read(address: number, size: number, isDebugger = false): number | undefined {
    const offset = this.storage.offsetOf(address);
    if (offset !== undefined) return this.storage.read(offset, size);
    if (isPrivate(address)) return laneOf(this.system.read(wordAddress(address), isDebugger), address, size);
    const target = this.bitBandTarget(address, size);
    if (target === undefined) return this.wired.peripherals.read(address, size);
    const word = this.read(target, size);
    return word === undefined ? undefined : (word >>> ((address >> 2) & (8 * size - 1))) & 1;
  }

  write(address: number, size: number, value: number): boolean {
    const memory = memoryAt(this.storage.memories, address);
    this.onWrite?.(address, size);
    if (memory?.kind === 'ram') this.storage.write(address + memory.shift, size, value);
    else if (isPrivate(address)) {
      const mask = laneMask(address, size);
      this.system.write(wordAddress(address), (value << (8 * (address & 3))) & mask, mask);
    } else {
      const target = this.bitBandTarget(address, size);
      if (target === undefined) return this.wired.peripherals.write(address, size, laneOf(value, 0, size));
      const word = this.read(target, size);
      const bit = 1 << ((address >> 2) & (8 * size - 1));
      return word !== undefined && this.write(target, size, value & 1 ? word | bit : word & ~bit);
    }
    return true;
  }

  isMemory(address: number): boolean {
    return this.storage.offsetOf(address) !== undefined;
  }

  program(address: number, bytes: Uint8Array): boolean {
    const memory = memoryAt(this.storage.memories, address);
    if (!memory) return false;
    const room = memory.start + memory.size - address;
    const isWritten = bytes.length <= room || this.program(address + room, bytes.subarray(room));
    if (isWritten) this.storage.writeBytes(address + memory.shift, bytes.subarray(0, room));
    return isWritten;
  }

  /** As `Peripherals.steadyUntil`. */
  steadyUntil(address: number): number {
    if (this.isMemory(address)) return Infinity;
    if (isPrivate(address)) return this.system.steadyUntil(wordAddress(address));
    const target = this.bitBandTarget(address, 1);
    return target === undefined ? (this.wired.peripherals.steadyUntil?.(address) ?? 0) : this.steadyUntil(target);
  }

  /** The address of which this one is a single bit, if it is. */
  bitBandTarget(address: number, size: number): number | undefined {
    const base = address - (address % BIT_BAND_ALIAS) - BIT_BAND_ALIAS;
    const isAlias = (base === 0x20000000 || base === 0x40000000) && this.chip.isBitBand?.(address);
    return isAlias ? base + (((address % BIT_BAND_ALIAS) >> 5) & -size) : undefined;
  }
}
