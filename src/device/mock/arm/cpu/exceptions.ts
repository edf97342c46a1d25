import type { Clock } from '../clock.js';
import { type Cpu, LR, PC, SP, Word } from './cpu.js';
import { Cause, Fault } from './faults.js';
import { Access } from './mpu.js';
import { Exception } from './nvic.js';
import { Ccr, SLEEP_ON_EXIT, type SystemControl } from './system-control.js';

/** Memory as the core itself reaches it. Undefined and false are bus errors. */
interface Words {
  read(address: number, size: 4): number | undefined;
  write(address: number, size: 4, value: number): boolean;
}

/** The bits of EXC_RETURN. */
const Return = { processStack: 1 << 2, thread: 1 << 3, basicFrame: 1 << 4, fixed: 0xffffffe1 | 0 } as const;
/** The bits of EXC_RETURN that tell of TrustZone. Firmware may have been built for either state. */
const SECURITY_BITS = 0x41;
/** The registers of a frame, before its xPSR. */
const STACKED = [0, 1, 2, 3, 12, LR, PC];
const FP_STACKED = [...Array.from({ length: 16 }, (_, number) => Word.s0 + number), Word.fpscr];
const BASIC_FRAME = 0x20;
const FP_FRAME = 0x68;
const PADDED = 1 << 9;
const Hfsr = { VECTTBL: 1 << 1, FORCED: 1 << 30 } as const;
const Fpccr = { LSPACT: 1, USER: 1 << 1, THREAD: 1 << 3, LSPEN: 1 << 30, ASPEN: 1 << 31 } as const;
/** The bits of FPCCR that tell which faults could be taken when the frame was made. */
const READY_BITS = [
  [Exception.hardFault, 1 << 4],
  [Exception.memManage, 1 << 5],
  [Exception.busFault, 1 << 6],
] as const;
export const FPSCR_BITS = 0xf7c0009f | 0;

/** Entering and leaving handlers. */
export class Exceptions {
  /** The causes, as in CFSR, of a fault whose handler has been entered or which has locked the core up. */
  caught: number | undefined = undefined;
  /** Those of the faults that are pending. */
  private causes = 0;

  constructor(
    private readonly cpu: Cpu,
    private readonly memory: Words,
    private readonly system: SystemControl,
    private readonly clock: Clock,
  ) {}

  jump(target: number): void {
    this.cpu.words[PC] = target & ~1;
    this.cpu.isThumb = (target & 1) === 1;
    if (!this.cpu.isThumb) this.clock.alert();
  }

  /** As BX and POP do it: in a handler, an address at the very top means "return". */
  jumpOrReturn(target: number): void {
    if (this.cpu.ipsr !== 0 && target >>> 28 === 0xf) this.leave(target);
    else this.jump(target);
  }

  /** Enters the handler that is due, if any. */
  takePending(): boolean {
    const { nvic } = this.system;
    const due = nvic.pending.size > 0 ? nvic.nextAbove(this.system.priority) : undefined;
    if (due !== undefined) this.enter(due);
    return due !== undefined;
  }

  /** Ends a sleep that ends without a handler. WFI does so for an interrupt that PRIMASK holds back. */
  wake(): boolean {
    const { cpu, system } = this;
    if (cpu.sleep === 'until an event' ? !cpu.hasEvent : system.nvic.nextAbove(system.wakePriority) === undefined)
      return false;
    if (cpu.sleep === 'until an event') cpu.hasEvent = false;
    cpu.sleep = undefined;
    return true;
  }

  /** With the pc past the instruction. */
  callSupervisor(): void {
    const exception = this.escalate(Exception.svCall);
    if (exception !== undefined) this.enter(exception);
  }

  /** With the pc at the instruction. */
  fault(fault: Fault): void {
    const exception = this.raise(fault);
    if (exception !== undefined) this.enter(exception);
  }

  /** What precedes a floating-point instruction: the check of CPACR, lazy stacking, and the start of a new context. */
  prepareFp(): void {
    const { cpu, system } = this;
    this.requireFp();
    if (system.fpccr & Fpccr.LSPACT) {
      const values = FP_STACKED.map((index) => cpu.get(index));
      const cause = this.push(system.fpcar, values, !(system.fpccr & Fpccr.USER), Cause.MLSPERR, Cause.LSPERR);
      if (cause) throw new Fault(cause);
      system.fpccr &= ~Fpccr.LSPACT;
    }
    if (system.fpccr & Fpccr.ASPEN && !cpu.hasFpContext) {
      cpu.words[Word.fpscr] = system.fpdscr;
      cpu.hasFpContext = true;
    }
    cpu.words[Word.isFpReady] = 1;
    this.clock.alert();
  }

  requireFp(): void {
    if (!this.mayUseFp(this.cpu.isPrivileged)) throw new Fault(Cause.NOCP);
  }

  private mayUseFp(isPrivileged: boolean): boolean {
    const access = (this.system.cpacr >> 20) & 3;
    return access === 3 || (access === 1 && isPrivileged);
  }

  /** Records the fault and makes it pending. Returns the exception that it has become, unless the core has locked up. */
  private raise({ cause, address, exception }: Fault): number | undefined {
    const { system } = this;
    system.cfsr |= cause;
    this.causes |= cause;
    if (address !== undefined) {
      system[exception === Exception.memManage ? 'mmfar' : 'bfar'] = address | 0;
      system.cfsr |= exception === Exception.memManage ? Cause.MMARVALID : Cause.BFARVALID;
    }
    return this.escalate(exception);
  }

  /** A fault in the HardFault or NMI handler has nowhere to go. The pc then stays, to show where it was. */
  private escalate(exception: number): number | undefined {
    const { system } = this;
    const { nvic, priority } = system;
    const taken = nvic.preempts(exception, priority) ? exception : Exception.hardFault;
    if (priority < 0) {
      system.isLockedUp = true;
      return void this.catchFault();
    }
    if (taken !== exception) system.hfsr |= Hfsr.FORCED;
    nvic.pend(taken);
    return taken;
  }

  private catchFault(): void {
    this.caught = this.causes;
    this.causes = 0;
    this.clock.alert();
  }

  private isDenied(address: number, isPrivileged: boolean, access: number): boolean {
    const { mpu } = this.system;
    return mpu.isEnabled && mpu.appliesAt(this.system.priority) && !(mpu.accessAt(address, isPrivileged) & access);
  }

  /** Returns the cause of a fault, or 0. */
  private push(start: number, values: number[], isPrivileged: boolean, ifDenied: number, ifFailed: number): number {
    for (let index = 0; index < values.length; index++) {
      const address = (start + 4 * index) >>> 0;
      if (this.isDenied(address, isPrivileged, Access.write)) return ifDenied;
      if (!this.memory.write(address, 4, values[index] as number)) return ifFailed;
    }
    return 0;
  }

  /** The words, or the cause of a fault. */
  private pop(start: number, count: number, isPrivileged: boolean): number[] | number {
    const values: number[] = [];
    for (let address = start >>> 0; values.length < count; address = (address + 4) >>> 0) {
      if (this.isDenied(address, isPrivileged, Access.read)) return Cause.MUNSTKERR;
      const value = this.memory.read(address, 4);
      if (value === undefined) return Cause.UNSTKERR;
      values.push(value | 0);
    }
    return values;
  }

  /** If stacking faults, the more urgent of the two exceptions is taken, and the other stays pending. */
  private enter(exception: number): void {
    const { cpu, system } = this;
    const returnCode =
      Return.fixed |
      (cpu.hasFpContext ? 0 : Return.basicFrame) |
      (cpu.ipsr === 0 ? Return.thread : 0) |
      (cpu.usesProcessStack ? Return.processStack : 0);
    const cause = this.pushFrame();
    const derived = cause && system.priority >= 0 ? this.raise(new Fault(cause)) : undefined;
    this.startHandler(derived && system.nvic.goesBefore(derived, exception) ? derived : exception, returnCode);
  }

  private pushFrame(): number {
    const { cpu, system } = this;
    const padding = system.ccr & Ccr.STKALIGN || cpu.hasFpContext ? cpu.get(SP) & 4 : 0;
    const frame = (cpu.get(SP) - padding - (cpu.hasFpContext ? FP_FRAME : BASIC_FRAME)) >>> 0;
    const limit = cpu.get(Word.stackLimit) >>> 0;
    cpu.words[SP] = Math.max(frame, limit);
    if (frame < limit) return Cause.STKOF;
    const values = STACKED.map((index) => cpu.get(index));
    values.push(cpu.xpsr | (padding ? PADDED : 0));
    const isLazy = cpu.hasFpContext && system.fpccr & Fpccr.LSPEN;
    if (isLazy) this.reserveFpFrame(frame + BASIC_FRAME);
    else if (cpu.hasFpContext && this.mayUseFp(cpu.isPrivileged))
      values.push(...FP_STACKED.map((index) => cpu.get(index)));
    const isFpLost = cpu.hasFpContext && !isLazy && !this.mayUseFp(cpu.isPrivileged);
    return this.push(frame, values, cpu.isPrivileged, Cause.MSTKERR, Cause.STKERR) || (isFpLost ? Cause.NOCP : 0);
  }

  private reserveFpFrame(address: number): void {
    const { cpu, system } = this;
    const { priority } = system;
    system.fpcar = address | 0;
    system.fpccr = READY_BITS.reduce<number>(
      (word, [exception, bit]) => (system.nvic.preempts(exception, priority) ? word | bit : word),
      (system.fpccr & (Fpccr.ASPEN | Fpccr.LSPEN)) |
        Fpccr.LSPACT |
        (cpu.isPrivileged ? 0 : Fpccr.USER) |
        (cpu.ipsr === 0 ? Fpccr.THREAD : 0),
    );
  }

  private startHandler(exception: number, returnCode: number): void {
    const { cpu, system } = this;
    const handler = this.memory.read((system.vtor + 4 * exception) >>> 0, 4);
    if (handler === undefined && exception > Exception.hardFault) {
      system.hfsr |= Hfsr.VECTTBL;
      return void this.startHandler(Exception.hardFault, returnCode);
    }
    system.nvic.activate(exception);
    cpu.words[LR] = returnCode;
    cpu.words[Word.it] = 0;
    cpu.ipsr = exception;
    cpu.selectStack(false);
    cpu.sleep = undefined;
    this.jump(handler ?? -1);
    this.switchContext(false);
    if (exception >= Exception.hardFault && exception <= Exception.usageFault) this.catchFault();
  }

  private switchContext(hasFpContext: boolean): void {
    const { cpu } = this;
    cpu.setFpContext(hasFpContext);
    cpu.words[Word.exclusive] = 0;
    cpu.hasEvent = true;
    this.clock.alert();
  }

  private leave(returnCode: number): void {
    const { cpu, system } = this;
    const wasActive = system.nvic.active.has(cpu.ipsr);
    if (cpu.ipsr !== Exception.nmi) cpu.faultmask = 0;
    system.nvic.deactivate(cpu.ipsr);
    const isValid = (wasActive || !cpu.model.v7) && this.isValidReturn(returnCode);
    // A handler that is due takes over the frame.
    let next = isValid ? system.nvic.nextAbove(system.priority) : undefined;
    if (next === undefined) {
      const cause = isValid ? this.popFrame(returnCode) : Cause.INVPC;
      if (cause) next = this.raise(new Fault(cause));
      else if (returnCode & Return.thread && system.scr & SLEEP_ON_EXIT) cpu.sleep = 'until an interrupt';
    }
    if (next !== undefined) this.startHandler(next, returnCode);
  }

  private isValidReturn(returnCode: number): boolean {
    const { fp, v8 } = this.cpu.model;
    const { nvic, ccr } = this.system;
    const choices = Return.thread | Return.processStack;
    const rest = (returnCode & ~choices) | (fp ? Return.basicFrame : 0) | (v8 ? SECURITY_BITS : 0);
    if (rest !== (Return.fixed | Return.basicFrame)) return false;
    if (returnCode & Return.thread) return nvic.active.size === 0 || (ccr & Ccr.NONBASETHRDENA) !== 0;
    return !(returnCode & Return.processStack) && nvic.active.size > 0;
  }

  /** Returns the cause of a fault, with nothing changed, or 0. */
  private popFrame(returnCode: number): number {
    const { cpu, system } = this;
    const isToThread = (returnCode & Return.thread) !== 0;
    const isProcess = (returnCode & Return.processStack) !== 0;
    const isPrivileged = !isToThread || !cpu.isThreadUnprivileged;
    const hasFp = !(returnCode & Return.basicFrame);
    const fpRegisters = hasFp && !(system.fpccr & Fpccr.LSPACT) ? FP_STACKED : [];
    const start = cpu.stack(isProcess);
    const frame = this.pop(start, STACKED.length + 1 + fpRegisters.length, isPrivileged);
    if (typeof frame === 'number') return frame;
    const xpsr = frame[STACKED.length] as number;
    if (cpu.model.v7 && isToThread !== ((xpsr & 0x1ff) === 0)) return Cause.INVPC;
    if (fpRegisters.length > 0 && !this.mayUseFp(isPrivileged)) return Cause.NOCP;
    for (const [index, register] of STACKED.entries()) cpu.words[register] = frame[index] as number;
    for (const [index, register] of fpRegisters.entries())
      cpu.words[register] = frame[STACKED.length + 1 + index] as number;
    cpu.words[Word.fpscr] = cpu.get(Word.fpscr) & FPSCR_BITS;
    cpu.words[PC] = cpu.get(PC) & ~1;
    if (hasFp) system.fpccr &= ~Fpccr.LSPACT;
    cpu.selectStack(isProcess);
    const isPadded = xpsr & PADDED && (hasFp || system.ccr & Ccr.STKALIGN);
    cpu.words[SP] = (start + (hasFp ? FP_FRAME : BASIC_FRAME)) | (isPadded ? 4 : 0);
    cpu.xpsr = xpsr;
    this.switchContext(hasFp);
    return 0;
  }
}
