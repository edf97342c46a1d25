import type { Clock } from '../clock.js';
import type { Cpu } from './cpu.js';
import { Cause, Fault } from './faults.js';
import { Access } from './mpu.js';
import { Ccr, type SystemControl } from './system-control.js';

/** By their numbers in MRS and MSR. */
export const Special = {
  xpsr: 7,
  msp: 8,
  psp: 9,
  msplim: 10,
  psplim: 11,
  primask: 16,
  basepri: 17,
  basepriMax: 18,
  faultmask: 19,
  control: 20,
} as const;
const Hint = { wfe: 2, wfi: 3, sev: 4 } as const;

/** What the instructions that reach the system's state do. Generated code calls these by name. */
export class SpecialRegisters {
  constructor(
    private readonly cpu: Cpu,
    private readonly system: SystemControl,
    private readonly clock: Clock,
  ) {}

  /** As a debugger reads it. */
  get(number: number): number {
    const { cpu } = this;
    if (number === Special.msp || number === Special.psp) return cpu.stack(number === Special.psp);
    if (number === Special.msplim || number === Special.psplim) return cpu.limit(number === Special.psplim);
    if (number === Special.basepri || number === Special.basepriMax) return cpu.basepri;
    if (number === Special.primask) return cpu.primask;
    if (number === Special.faultmask) return cpu.faultmask;
    return number === Special.control ? cpu.control : 0;
  }

  /** As a debugger writes it. */
  set(number: number, value: number): void {
    const { cpu, system } = this;
    const { v7, v8 } = cpu.model;
    if (number === Special.msp || number === Special.psp) cpu.setStack(number === Special.psp, value);
    else if (v8 && (number === Special.msplim || number === Special.psplim))
      cpu.setLimit(number === Special.psplim, value);
    else if (number === Special.primask) cpu.primask = value & 1;
    else if (number === Special.control) cpu.control = value;
    else if (v7 && number === Special.basepri) cpu.basepri = value & system.nvic.priorityMask;
    else if (v7 && number === Special.faultmask) cpu.faultmask = value & 1;
    const changesProtection = number >= Special.faultmask && system.mpu.isEnabled;
    if (changesProtection || system.nvic.pending.size > 0) this.clock.alert();
  }

  mrs(number: number): number {
    const { cpu } = this;
    // The status registers have a bit of the number each. The Thumb and IT bits always read as zero.
    if (number <= Special.xpsr) return (number & 1 ? cpu.ipsr : 0) | (number & 4 ? 0 : cpu.apsr);
    return cpu.isPrivileged || number === Special.control ? this.get(number) : 0;
  }

  /** `fields` chooses the flags with bit 1, and the GE bits with bit 0. */
  msr(number: number, value: number, fields = 2): void {
    const { cpu, system } = this;
    if (number < 4 && fields & 2) cpu.setFlags(value);
    if (number < 4 && fields & 1) cpu.setGe(value);
    if (number <= Special.xpsr || !cpu.isPrivileged) return;
    if (number === Special.basepriMax) {
      const priority = value & system.nvic.priorityMask;
      if (priority !== 0 && (priority < cpu.basepri || cpu.basepri === 0)) this.set(Special.basepri, priority);
    } else if (number !== Special.faultmask || !(value & 1) || system.priority >= 0) this.set(number, value);
  }

  hint(hint: number): void {
    const { cpu } = this;
    if (hint === Hint.sev) cpu.hasEvent = true;
    else if (hint === Hint.wfe && cpu.hasEvent) cpu.hasEvent = false;
    else if (hint === Hint.wfe || hint === Hint.wfi) {
      cpu.sleep = hint === Hint.wfe ? 'until an event' : 'until an interrupt';
      this.clock.alert();
    }
  }

  divideByZero(): void {
    if (this.system.ccr & Ccr.DIV_0_TRP) throw new Fault(Cause.DIVBYZERO);
  }

  /** TT and TTT. */
  testTarget(address: number, asUnprivileged: boolean): number {
    const { mpu, priority } = this.system;
    if (!this.cpu.isPrivileged) return 0;
    const access = mpu.appliesAt(priority) ? mpu.accessAt(address >>> 0, !asUnprivileged) : Access.read | Access.write;
    return mpu.describe(address >>> 0, access);
  }
}
