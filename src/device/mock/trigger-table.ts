import { BreakpointType } from '../backend/gdb/stub.js';
import type { MockCore, Triggers, Watchpoint } from './mock-core.js';

const WATCH_TYPES = new Map<number, Watchpoint['type']>([
  [BreakpointType.write, 'write'],
  [BreakpointType.read, 'read'],
  [BreakpointType.access, 'access'],
]);

/** The stub's record of `Z` packets, within the core's number of comparators. */
export class TriggerTable implements Triggers {
  breakpoints = new Set<number>();
  watchpoints: Watchpoint[] = [];
  private readonly software = new Set<number>();
  private readonly hardware = new Set<number>();

  constructor(private readonly core: MockCore) {}

  /** False if the address is wrong or no comparator is free. Inserting twice is inserting once. */
  insert(type: number, address: number, size: number): boolean {
    const { core } = this;
    this.remove(type, address, size);
    const watch = WATCH_TYPES.get(type);
    if (watch) {
      if (this.watchpoints.length >= core.comparators || core.readMemory(address, size).length < size) return false;
      this.watchpoints.push({ type: watch, address, size });
      return true;
    }
    if (!core.isCode(address) || (type === BreakpointType.hardware && this.hardware.size >= core.comparators))
      return false;
    (type === BreakpointType.hardware ? this.hardware : this.software).add(address);
    this.breakpoints.add(address);
    return true;
  }

  clear(): void {
    for (const addresses of [this.breakpoints, this.software, this.hardware]) addresses.clear();
    this.watchpoints = [];
  }

  remove(type: number, address: number, size: number): void {
    const watch = WATCH_TYPES.get(type);
    this.watchpoints = this.watchpoints.filter(
      (each) => each.type !== watch || each.address !== address || each.size !== size,
    );
    if (watch) return;
    (type === BreakpointType.hardware ? this.hardware : this.software).delete(address);
    if (!this.hardware.has(address) && !this.software.has(address)) this.breakpoints.delete(address);
  }
}
