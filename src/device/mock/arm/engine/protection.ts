import type { Cpu } from '../cpu/cpu.js';
import type { SystemControl } from '../cpu/system-control.js';
import { PAGE_BITS, PAGE_SIZE } from '../storage.js';

const Mode = { off: 0, privileged: 1, unprivileged: 2 } as const;

/** What the MPU allows the code that is running now. */
export class Protection {
  /** Goes up whenever that may have changed. */
  version = 0;
  private mode: number = Mode.off;
  private isStale = false;
  private readonly pages = new Map<number, number>();

  constructor(
    private readonly cpu: Cpu,
    private readonly system: SystemControl,
  ) {}

  get isOn(): boolean {
    return this.mode !== Mode.off;
  }

  /** The MPU's registers have changed. */
  invalidate(): void {
    this.isStale = true;
  }

  /** Catches up with the MPU and the core's mode. True if there was a change. */
  update(): boolean {
    const { cpu, system } = this;
    const applies = system.mpu.isEnabled && system.mpu.appliesAt(system.priority);
    const mode = !applies ? Mode.off : cpu.isPrivileged ? Mode.privileged : Mode.unprivileged;
    if (mode === this.mode && !(this.isStale && applies)) return false;
    this.mode = mode;
    this.isStale = false;
    this.pages.clear();
    this.version++;
    return true;
  }

  allows(address: number, access: number, isUnprivileged = false): boolean {
    if (this.mode === Mode.off || (!isUnprivileged && this.allowsPage(address, access))) return true;
    return (this.system.mpu.accessAt(address, this.mode === Mode.privileged && !isUnprivileged) & access) !== 0;
  }

  /** In all of the page that has the address. */
  allowsPage(address: number, access: number): boolean {
    if (this.mode === Mode.off) return true;
    const { mpu } = this.system;
    const page = address >>> PAGE_BITS;
    let common = this.pages.get(page);
    if (common === undefined) {
      common = -1;
      for (let at = page * PAGE_SIZE; at < (page + 1) * PAGE_SIZE; at = mpu.nextEdge(at))
        common &= mpu.accessAt(at, this.mode === Mode.privileged);
      this.pages.set(page, common);
    }
    return (common & access) !== 0;
  }
}
