import { Signal } from '../../backend/stop-event.js';
import { type Hooks, STALL } from '../hooks.js';
import type { Halt, Outcome, Triggers } from '../mock-core.js';
import type { Uart } from '../uart.js';
import { Bus } from './bus.js';
import type { Chip, Peripherals } from './chips/chip.js';
import { Clock } from './clock.js';
import { Cpu, SP } from './cpu/cpu.js';
import { Exceptions } from './cpu/exceptions.js';
import { BREAK, Cause, Fault } from './cpu/faults.js';
import { Exception } from './cpu/nvic.js';
import { SpecialRegisters } from './cpu/special-registers.js';
import { SystemControl } from './cpu/system-control.js';
import { CodeCache } from './engine/code-cache.js';
import { DataPort } from './engine/data-port.js';
import { Executor } from './engine/executor.js';
import { Protection } from './engine/protection.js';
import { type SavedState, saveState } from './history/saved-state.js';
import { HookPort, type Outside } from './hook-port.js';
import { Storage } from './storage.js';
import { findVectors } from './vectors.js';

/** What entering a handler, or sleeping up to a timer, counts as in steps. */
const COST_OF_AN_EVENT = 20;
const NOTHING: Peripherals = { read: () => undefined, write: () => false };
const BAD_INSTRUCTION = Cause.UNDEFINSTR | Cause.INVSTATE | Cause.NOCP;

/**
 * A point in a run. The position counts moves: each instruction, and each entry into a handler or waking that takes
 * none. The cycle matters only in a sleep, where time passes with no move.
 */
export interface Moment {
  readonly position: number;
  readonly cycle: number;
}

export const NEVER: Moment = { position: Infinity, cycle: Infinity };

/** A core in its chip. From the same state and the same inputs it takes the same course, however a run is cut up. */
export class Machine {
  onOwnReset: ((cause: string) => void) | undefined;
  readonly clock = new Clock();
  readonly cpu: Cpu;
  readonly system: SystemControl;
  readonly special: SpecialRegisters;
  readonly exceptions: Exceptions;
  readonly storage: Storage;
  readonly bus: Bus;
  readonly hookPort: HookPort;
  readonly port: DataPort;
  readonly cache: CodeCache;
  readonly executor: Executor;
  readonly state = {
    peripherals: NOTHING,
    /** The position, less the cycle. */
    lead: 0,
    /** As with a probe, a step takes no interrupt, and does not sleep. */
    isStepping: false,
  };
  /** A run halts when `Clock.nanos` has reached this. */
  haltAtNanos = Infinity;
  /** A lock-up stops the core in any case. */
  stopsAtFaults = true;
  private readonly protection: Protection;

  constructor(
    readonly chip: Chip,
    private readonly uart: Uart,
    private readonly hooks: Hooks,
    private readonly outside: Outside,
  ) {
    const { clock } = this;
    const cpu = new Cpu(chip.model);
    this.cpu = cpu;
    this.system = new SystemControl(cpu, clock, chip, () => this.protection.invalidate());
    this.special = new SpecialRegisters(cpu, this.system, clock);
    this.storage = new Storage(chip.memories);
    this.bus = new Bus(this.storage, this.system, chip, this.state);
    this.exceptions = new Exceptions(cpu, this.bus, this.system, clock);
    this.protection = new Protection(cpu, this.system);
    this.hookPort = new HookPort(hooks, clock, outside);
    this.port = new DataPort(cpu, this.bus, this.system, this.protection, this.hookPort, clock);
    this.cache = new CodeCache(chip.model, this.storage, this.protection, this.port.writable);
    this.executor = new Executor(this);
    for (const { address, bytes } of chip.image) this.bus.program(address, bytes);
    this.restart('power');
  }

  get nanos(): number {
    return this.clock.nanos;
  }

  get position(): number {
    return this.clock.now + this.state.lead;
  }

  get moment(): Moment {
    return { position: this.position, cycle: this.clock.now };
  }

  hasReached({ position, cycle }: Moment): boolean {
    return this.position > position || (this.position === position && (!this.cpu.sleep || this.clock.now >= cycle));
  }

  /** All but the memory. */
  save(): SavedState {
    const { cpu, clock, system, exceptions, hookPort, uart, chip, state } = this;
    const constants = [this.bus, this.hooks, chip.memories, chip.image];
    return saveState([cpu, clock, system, exceptions, hookPort, uart, chip, state], constants);
  }

  restore(state: SavedState): void {
    state.restore();
    this.protection.invalidate();
    this.port.clearPages();
  }

  /** As in hardware, RAM keeps its contents. */
  restart(resetCause: string): void {
    const { clock, system, cpu, chip, bus, uart, outside } = this;
    const { table, stack, entry } = findVectors(this.storage, chip.vectorTables);
    if (cpu.sleep) this.state.lead++;
    clock.cancelTimers();
    clock.hertz = chip.hertz;
    cpu.reset();
    system.reset(table);
    this.hookPort.answers.clear();
    this.state.peripherals = chip.newPeripherals({
      ...{ clock, bus, uart, resetCause },
      setInterrupt: (irq, isHigh) => system.nvic.setLine(irq, isHigh),
      reset: (cause) => system.requestReset(cause),
      callHook: (call) => {
        outside.call(call);
        clock.alert();
      },
    });
    cpu.words[SP] = stack & ~3;
    this.exceptions.jump(entry);
  }

  raiseInterrupt(irq: number): void {
    this.system.nvic.pend(Exception.firstIrq + irq);
  }

  /** Does what is due before the next move. */
  settle(): void {
    const { system } = this;
    this.clock.ringDueTimers();
    if (system.resetRequest !== undefined) {
      this.onOwnReset?.(system.resetRequest);
      this.restart(system.resetRequest);
    }
    if (this.state.isStepping) this.cpu.sleep = undefined;
  }

  /** Runs until the moment, or until `executor.work` is done or a hook is due. */
  run(until: Moment, triggers: Triggers): Outcome | 'arrived' {
    const { executor, exceptions, port, clock } = this;
    port.observe(triggers.watchpoints);
    while (!this.hasReached(until)) {
      const haltAt = this.haltAtNanos === Infinity ? Infinity : clock.cycleAt(this.haltAtNanos);
      if (clock.now >= haltAt) return { kind: 'signal', signal: Signal.interrupt };
      if (executor.work <= 0 || this.hooks.isBusy) return undefined;
      port.watched = undefined;
      const outcome = this.move(until, Math.min(clock.nextDue, haltAt), triggers);
      this.settle();
      if (!this.stopsAtFaults && !this.system.isLockedUp) exceptions.caught = undefined;
      if (exceptions.caught !== undefined) return this.catchFault(exceptions.caught, triggers);
      if (port.watched && outcome !== 'stalled') return { kind: 'watchpoint', watchpoint: port.watched };
      if (outcome) return outcome;
    }
    return 'arrived';
  }

  private move(until: Moment, deadline: number, triggers: Triggers): Outcome {
    const { clock, cpu, exceptions, state } = this;
    // An instruction whose read has been answered is not interrupted.
    const isAnswered = this.hookPort.answers.size > 0;
    const isLast = this.position === until.position;
    if (!isLast && !state.isStepping && !isAnswered && (exceptions.takePending() || (cpu.sleep && exceptions.wake())))
      state.lead++;
    else if (cpu.sleep) {
      const end = isLast ? Math.min(deadline, until.cycle) : deadline;
      if (end === Infinity) return 'asleep';
      state.lead -= end - clock.now;
      clock.now = end;
    } else {
      clock.deadline = Math.min(deadline, clock.now + (isAnswered ? 1 : until.position - this.position));
      return this.execute(triggers);
    }
    this.executor.work -= COST_OF_AN_EVENT;
    return undefined;
  }

  private execute({ breakpoints }: Triggers): Outcome {
    const { position } = this;
    if (this.protection.update()) this.port.clearPages();
    try {
      if (!this.cpu.isThumb) throw new Fault(Cause.INVSTATE);
      const end = this.executor.run(breakpoints);
      return end === 'idle' ? 'asleep' : end && { kind: end };
    } catch (thrown) {
      if (thrown === STALL) return 'stalled';
      if (thrown === BREAK) return { kind: 'signal', signal: Signal.trap };
      if (!(thrown instanceof Fault)) throw thrown;
      this.exceptions.fault(thrown);
      this.state.lead++;
      return undefined;
    } finally {
      if (this.position > position && this.hookPort.answers.size > 0) this.hookPort.answers.clear();
    }
  }

  /** As a probe's vector catch does, this stops at the handler's first instruction, unless a breakpoint does that. */
  private catchFault(causes: number, { breakpoints }: Triggers): Halt {
    this.exceptions.caught = undefined;
    if (breakpoints.has(this.cpu.pc) && !this.system.isLockedUp) return { kind: 'breakpoint' };
    const signal =
      causes & BAD_INSTRUCTION ? Signal.illegal : causes & Cause.DIVBYZERO ? Signal.arithmetic : Signal.bus;
    return { kind: 'signal', signal };
  }
}
