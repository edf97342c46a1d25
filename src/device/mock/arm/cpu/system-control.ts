import type { Clock } from '../clock.js';
import { type Cpu, Word } from './cpu.js';
import { CycleCounter, DEMCR, DWT_CTRL, DWT_CYCCNT } from './cycle-counter.js';
import type { Model } from './model.js';
import { Mpu } from './mpu.js';
import { Exception, Nvic, THREAD_PRIORITY } from './nvic.js';
import { readNvic, writeNvic } from './nvic-registers.js';
import { SysTick } from './systick.js';

const SYSTEM_CONTROL = 0xe000e000;
const ITM_PORTS_END = 0xe0000080;
/** Offsets into the System Control Space, by Arm's names. */
const ICTR = 0x004;
const SYST_CSR = 0x010;
const SYST_CALIB = 0x01c;
const CPUID = 0xd00;
const ICSR = 0xd04;
const VTOR = 0xd08;
const AIRCR = 0xd0c;
const SCR = 0xd10;
const CCR = 0xd14;
const CFSR = 0xd28;
const HFSR = 0xd2c;
const MMFAR = 0xd34;
const BFAR = 0xd38;
const CPACR = 0xd88;
const MPU_TYPE = 0xd90;
const MPU_END = 0xdc8;
const DHCSR = 0xdf0;
const STIR = 0xf00;
const FPCCR = 0xf34;
const FPCAR = 0xf38;
const FPDSCR = 0xf3c;
const MVFR0 = 0xf40;

const RESET_KEY = 0x05fa;
const EVENT_ON_PENDING = 1 << 4;
export const SLEEP_ON_EXIT = 1 << 1;
export const Ccr = {
  NONBASETHRDENA: 1 << 0,
  USERSETMPEND: 1 << 1,
  UNALIGN_TRP: 1 << 3,
  DIV_0_TRP: 1 << 4,
  BFHFNMIGN: 1 << 8,
  STKALIGN: 1 << 9,
} as const;
/** The bit of ICSR that pends each. The bit below it, if that is free, takes the exception back. */
const PEND_BITS = [
  [Exception.nmi, 31],
  [Exception.pendSv, 28],
  [Exception.sysTick, 26],
] as const;

type Plain = 'vtor' | 'scr' | 'ccr' | 'mmfar' | 'bfar' | 'cpacr' | 'fpccr' | 'fpcar' | 'fpdscr';

/** The registers that only keep a value, by offset, with the bits that can be written. */
function plainRegisters({ v7, v8, fp, double }: Model): Record<number, readonly [Plain, number] | undefined> {
  const caches = double ? 0x70000 : 0;
  return {
    [VTOR]: ['vtor', ~0x7f],
    [SCR]: ['scr', 0x16],
    [CCR]: ['ccr', v8 ? 0x51a : v7 ? 0x31b | caches : 0],
    ...(v7 && { [MMFAR]: ['mmfar', -1], [BFAR]: ['bfar', -1] }),
    ...(fp && { [CPACR]: ['cpacr', 0xf00000], [FPCCR]: ['fpccr', 0xc000017b] }),
    ...(fp && { [FPCAR]: ['fpcar', ~7], [FPDSCR]: ['fpdscr', 0x07c00000] }),
  };
}

/** MVFR0 to MVFR2, which CMSIS reads to tell the kind of floating-point unit. */
function fpFeatures({ fp, fp5, double }: Model): number[] {
  return fp ? [double ? 0x10110221 : 0x10110021, double ? 0x12000011 : 0x11000011, fp5 ? 0x40 : 0] : [];
}

/** What a chip's designer chooses about the core. */
export interface CoreOptions {
  readonly model: Model;
  readonly irqCount: number;
  readonly priorityBits: number;
  /** If it is not the model's usual number. */
  readonly mpuRegions?: number | undefined;
  /** How many cycles a tick of SysTick's reference clock lasts. */
  readonly referencePeriod: number;
}

/** The core's own registers from 0xe0000000, and the state behind them. Those that it lacks read as zero. */
export class SystemControl {
  readonly nvic: Nvic;
  mpu!: Mpu;
  vtor = 0;
  scr = 0;
  ccr = 0;
  cfsr = 0;
  hfsr = 0;
  mmfar = 0;
  bfar = 0;
  cpacr = 0;
  fpccr = 0;
  fpcar = 0;
  fpdscr = 0;
  /** Why the chip is to be reset once this instruction is done. */
  resetRequest: string | undefined = undefined;
  isLockedUp = false;
  private sysTick!: SysTick;
  private cycles!: CycleCounter;
  private readonly plain: ReturnType<typeof plainRegisters>;

  /** `onMpuChange` hears of each change to what the MPU allows. */
  constructor(
    private readonly cpu: Cpu,
    private readonly clock: Clock,
    private readonly options: CoreOptions,
    private readonly onMpuChange: () => void,
  ) {
    this.plain = Object.freeze(plainRegisters(cpu.model));
    this.nvic = new Nvic(options.irqCount, options.priorityBits, () => {
      cpu.hasEvent ||= (this.scr & EVENT_ON_PENDING) !== 0;
      clock.alert();
    });
  }

  reset(vectorTable: number): void {
    const { model } = this.cpu;
    this.nvic.reset();
    this.vtor = vectorTable;
    this.scr = this.cfsr = this.hfsr = this.mmfar = this.bfar = this.cpacr = this.fpcar = this.fpdscr = 0;
    this.ccr = Ccr.STKALIGN | (model.v8 ? Ccr.NONBASETHRDENA : 0) | (model.v7 ? 0 : Ccr.UNALIGN_TRP);
    this.fpccr = 0xc0000000 | 0;
    this.resetRequest = undefined;
    this.isLockedUp = false;
    this.mpu = new Mpu(model, this.options.mpuRegions);
    this.cycles = new CycleCounter(this.clock);
    this.sysTick = new SysTick(this.clock, this.options.referencePeriod, () => this.nvic.pend(Exception.sysTick));
    this.onMpuChange();
  }

  requestReset(cause: string): void {
    this.resetRequest = cause;
    this.clock.alert();
  }

  /** The execution priority if PRIMASK were clear. An exception more urgent than this ends a sleep. */
  get wakePriority(): number {
    const { cpu, nvic } = this;
    const boosted = cpu.faultmask ? -1 : cpu.basepri ? nvic.groupOf(cpu.basepri) : THREAD_PRIORITY;
    return Math.min(nvic.activePriority, boosted);
  }

  /** Only an exception more urgent than this is taken. */
  get priority(): number {
    return Math.min(this.wakePriority, this.cpu.primask ? 0 : THREAD_PRIORITY);
  }

  /** Whether code without privilege may reach the address. */
  isOpenToAll(address: number): boolean {
    if (address === SYSTEM_CONTROL + STIR) return (this.ccr & Ccr.USERSETMPEND) !== 0;
    return !this.cpu.model.v7 || address < ITM_PORTS_END;
  }

  /** As `Peripherals.steadyUntil`. */
  steadyUntil(address: number): number {
    const offset = address - SYSTEM_CONTROL;
    if (offset >= SYST_CSR && offset <= SYST_CALIB) return this.sysTick.steadyUntil(offset - SYST_CSR);
    return address === DWT_CYCCNT && this.cycles.isCounting ? 0 : Infinity;
  }

  read(address: number, isDebugger: boolean): number {
    const { model } = this.cpu;
    const offset = address - SYSTEM_CONTROL;
    if (offset >= SYST_CSR && offset <= SYST_CALIB) return this.sysTick.read(offset - SYST_CSR, isDebugger);
    if (offset === CPUID) return model.cpuId;
    if (offset === ICSR) return this.interruptState();
    if (offset === AIRCR) return 0xfa050000 | (this.nvic.grouping << 8);
    // A debugger is attached.
    if (offset === DHCSR) return 1 | (Number(this.isLockedUp) << 19);
    const plain = this.plain[offset];
    if (plain) return this[plain[0]];
    return (model.v7 ? this.readMainline(address, offset) : undefined) ?? readNvic(this.nvic, model, offset);
  }

  /** `mask` has the bits that the access covers, and `value` has no others. */
  write(address: number, value: number, mask: number): void {
    const { nvic, cpu } = this;
    const offset = address - SYSTEM_CONTROL;
    const plain = this.plain[offset];
    // In these a one acts and a zero does not, so the bytes that are not written must stay zero.
    const isAction = offset === ICSR || offset === CFSR || offset === HFSR || (offset >= 0x100 && offset < 0x300);
    const word = isAction || mask === -1 ? value : value | (this.read(address, true) & ~mask);
    this.clock.alert();
    if (offset >= SYST_CSR && offset <= SYST_CALIB) this.sysTick.write(offset - SYST_CSR, word);
    else if (offset === ICSR) this.setInterruptState(word);
    else if (offset === AIRCR && word >>> 16 === RESET_KEY) {
      if (cpu.model.v7) nvic.grouping = (word >> 8) & 7;
      if (word & 4) this.requestReset('software');
    } else if (plain) {
      this[plain[0]] = (this[plain[0]] & ~plain[1]) | (word & plain[1]);
      cpu.words[Word.isFpReady] = 0;
    } else if (!cpu.model.v7 || !this.writeMainline(address, offset, word)) writeNvic(nvic, cpu.model, offset, word);
  }

  private readMainline(address: number, offset: number): number | undefined {
    if (address === DWT_CTRL || address === DWT_CYCCNT || address === DEMCR) return this.cycles.read(address);
    // The trace ports are always ready, and drop what they get.
    if (address < ITM_PORTS_END) return 1;
    if (offset >= MPU_TYPE && offset < MPU_END) return this.mpu.read(offset - MPU_TYPE);
    if (offset === ICTR) return Math.ceil(this.nvic.irqCount / 32) - 1;
    if (offset === CFSR) return this.cfsr;
    if (offset === HFSR) return this.hfsr;
    return offset >= MVFR0 ? fpFeatures(this.cpu.model)[(offset - MVFR0) / 4] : undefined;
  }

  private writeMainline(address: number, offset: number, word: number): boolean {
    if (address === DWT_CTRL || address === DWT_CYCCNT || address === DEMCR) this.cycles.write(address, word);
    else if (offset === CFSR) this.cfsr &= ~word;
    else if (offset === HFSR) this.hfsr &= ~word;
    else if (offset === STIR) this.nvic.pend(Exception.firstIrq + (word & 0x1ff));
    else if (offset >= MPU_TYPE && offset < MPU_END) {
      if (this.mpu.write(offset - MPU_TYPE, word)) this.onMpuChange();
    } else return false;
    return true;
  }

  private interruptState(): number {
    const { nvic, cpu } = this;
    const isIrqPending = [...nvic.pending].some((exception) => exception >= Exception.firstIrq);
    const returnsToBase = cpu.model.v7 === true && nvic.active.size <= 1;
    const next = nvic.nextAbove(THREAD_PRIORITY) ?? 0;
    return PEND_BITS.reduce<number>(
      (word, [exception, bit]) => word | (Number(nvic.pending.has(exception)) << bit),
      (Number(isIrqPending) << 22) | (next << 12) | (Number(returnsToBase) << 11) | cpu.ipsr,
    );
  }

  private setInterruptState(value: number): void {
    for (const [exception, bit] of PEND_BITS) {
      if (value & (1 << bit)) this.nvic.pend(exception);
      else if (exception !== Exception.nmi && value & (1 << (bit - 1))) this.nvic.unpend(exception);
    }
  }
}
