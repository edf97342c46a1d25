import { ERASED } from '../../../flash.js';
import type { Range } from '../../memory.js';
import type { SystemBus } from '../chip.js';

export function eraseFlash(bus: SystemBus, { start, size }: Range): void {
  bus.program(start, new Uint8Array(size).fill(ERASED));
}

/** Programming only clears bits. */
export function programFlash(bus: SystemBus, address: number, size: number, value: number): void {
  const bytes = Buffer.alloc(4);
  bytes.writeInt32LE((bus.read(address, size) ?? 0) & value);
  bus.program(address, bytes.subarray(0, size));
}
