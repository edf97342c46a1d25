import { Signal } from '../../backend/stop-event.js';
import { ERASED } from '../flash.js';
import { Hooks, STALL } from '../hooks.js';
import type { Halt, MockCore, MockRegion, Outcome, Triggers } from '../mock-core.js';
import { Uart } from '../uart.js';
import { BUS_ERROR, Bus } from './bus.js';
import type { Chip } from './chips/chip.js';
import { Clock } from './clock.js';
import { peek, poke } from './debug-access.js';
import { Emulator, UNDEFINED } from './emulator.js';
import { Exceptions } from './exceptions.js';
import { BREAK, Instructions } from './instructions.js';
import { memoryAt } from './memory.js';
import { Exception, IRQ_COUNT } from './nvic.js';
import { clearRegisters, FEATURES, readRegister, STANDARD_REGISTERS, writeRegister } from './registers.js';
import { SystemControl } from './system-control.js';
import { findVectors } from './vectors.js';

const SEMIHOSTING_CALL = 0xbeab;
/** What sleeping up to an alarm counts as, against the length of a slice. */
const COST_OF_A_SLEEP = 20;
const FILTER_SIZE = 2048;

/** A Cortex-M0+ in a chip. */
export class ArmCore implements MockCore {
  readonly architecture = 'armv6-m';
  readonly features = FEATURES;
  readonly standardRegisters = STANDARD_REGISTERS;
  readonly comparators = 4;
  readonly hooks = new Hooks();
  readonly uart = new Uart();
  readonly interrupts = {
    count: IRQ_COUNT,
    raise: (irq: number): void => this.system.nvic.pend(Exception.firstIrq + irq),
  };
  readonly regions: readonly MockRegion[];
  executed: Set<number> | undefined;

  private readonly clock = new Clock();
  private readonly system: SystemControl;
  private readonly bus: Bus;
  private readonly cpu: Emulator['core'];
  private readonly exceptions: Exceptions;
  private readonly instructions: Instructions;
  /** By the low bits of an address: whether a breakpoint may be there. It is far quicker than the set. */
  private readonly filter = new Uint8Array(FILTER_SIZE);
  /** Of the instruction under way. */
  private address = 0;
  /** The BKPT that has just stopped the core. As with a probe, a resume goes past it. */
  private brokeAt: number | undefined;

  constructor(private readonly chip: Chip) {
    const { clock } = this;
    this.regions = chip.memories.map(({ kind: type, start, size: length, bytes }) =>
      type === 'flash' ? { type, start, bytes, sectorSize: chip.sectorSize } : { type, start, length },
    );
    this.system = new SystemControl(clock, chip.referencePeriod, () => this.cpu.IPSR);
    this.bus = new Bus(chip.memories, this.system, this.hooks, clock);
    const emulator = new Emulator(this.bus);
    this.cpu = emulator.core;
    this.exceptions = new Exceptions(this.cpu, this.bus, this.system, clock);
    this.instructions = new Instructions(emulator, this.bus, this.exceptions, this.system, clock);
    for (const { kind, bytes } of chip.memories) if (kind === 'flash') bytes.fill(ERASED);
    for (const { address, bytes } of chip.image) poke(this.bus, address, bytes, true);
    this.restart();
  }

  readRegister(number: number): bigint {
    return BigInt(readRegister(this.cpu, this.exceptions, number));
  }

  writeRegister(number: number, value: bigint): void {
    writeRegister(this.cpu, this.exceptions, number, Number(value));
  }

  readMemory(address: number, length: number): Uint8Array {
    return peek(this.bus, address, length);
  }

  writeMemory(address: number, bytes: Uint8Array): boolean {
    const isWritten = poke(this.bus, address, bytes);
    if (this.system.isResetRequested) this.restart();
    return isWritten;
  }

  isCode(address: number): boolean {
    return address % 2 === 0 && memoryAt(this.chip.memories, address) !== undefined;
  }

  reset(): void {
    this.uart.clear();
    this.restart();
  }

  run(count: number, triggers: Triggers, isStep: boolean): Outcome {
    const { clock, exceptions } = this;
    this.prepare(triggers);
    if (isStep) exceptions.sleep = undefined;
    let outcome: Outcome;
    for (let left = count; left > 0 && outcome === undefined && !this.hooks.isBusy; ) {
      clock.ringDueAlarms();
      if (this.system.isResetRequested) this.restart();
      // As with a probe, a step takes no interrupt. Nor does an instruction whose read has been answered.
      if (!isStep && !this.hooks.hasAnswers) exceptions.takePending();
      if (exceptions.hasFaulted) return this.catchFault(Signal.bus, triggers);
      if (exceptions.sleep && !clock.skipToNextAlarm()) return 'asleep';
      if (exceptions.sleep) left -= COST_OF_A_SLEEP;
      else {
        const start = clock.now;
        clock.allow(left);
        outcome = this.runToDeadline(triggers);
        left -= clock.now - start;
      }
    }
    if (this.system.isResetRequested) this.restart();
    if (isStep) exceptions.sleep = undefined;
    return outcome;
  }

  /** As in hardware, RAM keeps its contents. */
  private restart(): void {
    const { bus, clock, system, uart, cpu, exceptions } = this;
    const { table, stack, entry } = findVectors(this.chip);
    clock.reset();
    system.reset(table);
    bus.peripherals = this.chip.newPeripherals({ clock, system, uart });
    this.hooks.retire();
    clearRegisters(cpu);
    cpu.SP = stack;
    exceptions.jump(entry);
    exceptions.sleep = this.brokeAt = undefined;
  }

  private prepare(triggers: Triggers): void {
    const { cpu, filter } = this;
    this.bus.observe(triggers);
    filter.fill(0);
    for (const address of triggers.breakpoints) filter[(address >>> 1) % FILTER_SIZE] = 1;
    if (this.brokeAt === cpu.PC && this.opcodeAt(cpu.PC) >> 8 === 0xbe) cpu.PC += 2;
    this.brokeAt = undefined;
  }

  private opcodeAt(address: number): number {
    return this.bus.read(address, 2, true) ?? 0;
  }

  private runToDeadline(triggers: Triggers): Outcome {
    const { bus, exceptions } = this;
    let signal: number = Signal.bus;
    bus.watched = undefined;
    try {
      if (!exceptions.isThumb) {
        signal = Signal.illegal;
        exceptions.fault();
      } else if (this.executeUntilBreakpoint(triggers)) return { kind: 'breakpoint' };
    } catch (thrown) {
      this.cpu.PC = this.address;
      if (thrown === STALL) return 'stalled';
      if (thrown === BREAK) return this.stopAtBreak();
      if (thrown !== BUS_ERROR && thrown !== UNDEFINED) throw thrown;
      signal = thrown === UNDEFINED ? Signal.illegal : Signal.bus;
      exceptions.fault();
    }
    this.hooks.retire();
    if (exceptions.hasFaulted) return this.catchFault(signal, triggers);
    return bus.watched && { kind: 'watchpoint', watchpoint: bus.watched };
  }

  /** The hot loop. False if it reaches the clock's deadline first. */
  private executeUntilBreakpoint({ breakpoints }: Triggers): boolean {
    const { clock, filter, instructions, executed } = this;
    const { registers } = this.cpu;
    do {
      const pc = registers[15] as number;
      if (filter[(pc >>> 1) & (FILTER_SIZE - 1)] === 1 && breakpoints.has(pc)) return true;
      this.address = pc;
      executed?.add(pc);
      instructions.execute(pc);
    } while (++clock.now < clock.deadline);
    return false;
  }

  private stopAtBreak(): Halt {
    // A call to the host is the debugger's to finish, and must not be lost to a resume.
    if (this.opcodeAt(this.address) !== SEMIHOSTING_CALL) this.brokeAt = this.address;
    return { kind: 'signal', signal: Signal.trap };
  }

  /** As a probe's vector catch does, this stops at the handler's first instruction, unless a breakpoint does that. */
  private catchFault(signal: number, { breakpoints }: Triggers): Halt {
    this.exceptions.hasFaulted = false;
    const isAtBreakpoint = breakpoints.has(this.cpu.PC) && !this.system.isLockedUp;
    return isAtBreakpoint ? { kind: 'breakpoint' } : { kind: 'signal', signal };
  }
}
