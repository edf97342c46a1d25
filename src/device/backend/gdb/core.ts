import type { CoreAccess, MemoryAccess } from '../backend.js';
import { architectureOf, type TargetDescription } from '../description.js';
import { GdbRegisters } from './registers.js';
import type { Stub } from './stub.js';

/** One thread of the stub that is a processor. */
export class GdbCore implements CoreAccess {
  readonly memory: MemoryAccess;
  readonly registers: GdbRegisters;
  /** Undefined where the target has one core. */
  readonly thread: string | undefined;

  constructor(stub: Stub, description: TargetDescription) {
    const architecture = architectureOf(description);
    this.thread = stub.thread;
    this.registers = new GdbRegisters(stub, description.registers);
    this.memory = {
      maxTransfer: stub.maxTransfer,
      worksWhileRunning: stub.profile.reachesMemoryWhileRunning,
      read: (address, length) => stub.readMemory(address, length),
      write: (address, bytes) =>
        (architecture.isPeripheral(address) && stub.profile.writePeripheral?.(stub, address, bytes)) ||
        stub.writeMemory(address, bytes),
      crc: (address, length) => stub.crc(address, length),
    };
  }
}

export function invalidateRegisters(cores: readonly GdbCore[]): void {
  for (const { registers } of cores) registers.invalidate();
}
