import { Signal } from '../../backend/stop-event.js';
import { Hooks } from '../hooks.js';
import type {
  Halt,
  MockCore,
  MockFeature,
  MockPin,
  MockRegion,
  Outcome,
  Poll,
  Reversal,
  SimulatedTime,
  Triggers,
} from '../mock-core.js';
import { Uart } from '../uart.js';
import type { Chip } from './chips/chip.js';
import type { Pins } from './chips/parts/pins.js';
import { PC, Word } from './cpu/cpu.js';
import { isRefused, lengthInMemory, peek, poke } from './debug-access.js';
import { History } from './history/history.js';
import { Reverser } from './history/reverser.js';
import { Machine, NEVER } from './machine.js';
import { PollFinder } from './polls/poll-finder.js';
import { type DebugRegister, featuresOf, STANDARD_REGISTERS } from './registers.js';
import type { StoredMemory } from './storage.js';
import { advanceIt } from './thumb/operations.js';

const SEMIHOSTING_CALL = 0xbeab;
const TRAP: Halt = { kind: 'signal', signal: Signal.trap };
/** A step in the past may have a long sleep to get through. */
const WORK_FOR_A_STEP = 20_000;

/** A Cortex-M in a chip, as a debugger sees it. All that changes it from outside goes into its history. */
export class ArmCore implements MockCore {
  readonly architecture: string;
  readonly features: readonly MockFeature[];
  readonly standardRegisters = STANDARD_REGISTERS;
  readonly comparators = 4;
  readonly hooks = new Hooks();
  readonly ownResets = new Map<string, number>();
  readonly uart = new Uart((change, size) => this.input(change, size));
  readonly interrupts: MockCore['interrupts'];
  readonly regions: readonly MockRegion[];
  readonly reversal: Reversal;
  readonly time: SimulatedTime;
  readonly pins: MockCore['pins'];
  readonly machine: Machine;
  readonly history: History;
  private readonly polls = new PollFinder(this.hooks, () => this.machine);
  private readonly registers: readonly DebugRegister[];
  /** An instruction is waiting for a hook, so what the hook does is part of that instruction. */
  private isStalled = false;
  /** The position and the address of the BKPT that has just stopped the core. As with a probe, a resume goes past it. */
  private broke: { readonly position: number; readonly pc: number } | undefined;

  constructor(chip: Chip) {
    const watched: Chip = { ...chip, newPeripherals: (wiring) => this.polls.watch(chip.newPeripherals(wiring)) };
    const machine = new Machine(watched, this.uart, this.hooks, {
      call: (call) => void (this.history?.isInPast || this.hooks.call(call)),
      input: (change) => this.input(change),
    });
    const features = featuresOf(machine);
    this.machine = machine;
    machine.onOwnReset = (cause) => {
      if (!this.history.isInPast) this.ownResets.set(cause, (this.ownResets.get(cause) ?? 0) + 1);
    };
    this.history = new History(machine, this.uart);
    this.reversal = new Reverser(machine, this.history);
    this.architecture = chip.model.architecture;
    this.features = features;
    this.registers = features.flatMap(({ registers }): DebugRegister[] => registers);
    this.regions = machine.storage.memories.map((memory) => this.regionOf(memory));
    this.interrupts = { count: chip.irqCount, raise: (irq) => this.input(() => machine.raiseInterrupt(irq)) };
    this.time = machine;
    const { pins } = chip;
    this.pins = pins && { names: pins.names, find: (name) => this.pinOf(pins, pins.find(name)) };
  }

  get executed(): Set<number> | undefined {
    return this.machine.executor.executed;
  }

  set executed(addresses: Set<number> | undefined) {
    this.machine.executor.executed = addresses;
    // An instruction is added only when it is new to the cache.
    this.machine.storage.forgetCode();
  }

  /** Changes the machine from outside. A replay calls `change` again, so it must do the same each time. */
  input(change: () => void, size = 0): void {
    this.history.input({ apply: change, isEarly: this.isStalled && this.hooks.isBusy, size });
  }

  readRegister(number: number): bigint {
    return this.registers[number]?.read() ?? 0n;
  }

  writeRegister(number: number, value: bigint): void {
    this.input(() => this.registers[number]?.write(value));
  }

  /** Reading a peripheral may change it. That is recorded, or in the past undone. */
  readMemory(address: number, length: number): Uint8Array {
    const { machine } = this;
    const read = (): Uint8Array => peek(machine.bus, address, length);
    if (lengthInMemory(machine.bus, address, length) === length) return read();
    let bytes: Uint8Array | undefined;
    if (this.history.isInPast) {
      const state = machine.save();
      bytes = read();
      machine.restore(state);
    } else
      this.input(() => {
        bytes = read();
      }, length);
    return bytes as Uint8Array;
  }

  writeMemory(address: number, data: Uint8Array): boolean {
    const { bus } = this.machine;
    if (isRefused(bus, address, data.length)) return false;
    const bytes = Buffer.alloc(data.length, data);
    let isWritten = false;
    this.input(() => {
      isWritten = poke(bus, address, bytes);
    }, bytes.length);
    return isWritten;
  }

  isCode(address: number): boolean {
    return address % 2 === 0 && this.machine.bus.isMemory(address);
  }

  reset(): void {
    this.history.clear();
    this.polls.forget();
    this.uart.clear();
    this.machine.restart('debugger');
    this.broke = undefined;
  }

  findPoll(): Poll | undefined {
    const { executed } = this;
    // What runs on trial is not to count as covered.
    if (executed) this.executed = undefined;
    const poll = this.polls.find();
    if (executed) this.executed = executed;
    return poll;
  }

  run(count: number, triggers: Triggers, isStep: boolean): Outcome {
    const { history, machine } = this;
    const until = isStep ? { position: machine.position + 1, cycle: 0 } : NEVER;
    const work = isStep ? WORK_FOR_A_STEP : count;
    machine.cache.setBreakpoints(triggers.breakpoints, !isStep);
    const isReplay = history.isInPast;
    if (!isReplay) this.prepare(isStep);
    const outcome = isReplay ? history.replay(until, triggers, work) : history.record(until, triggers, work);
    this.isStalled = outcome === 'stalled';
    const isAtBreak = typeof outcome === 'object' && outcome.kind === 'signal' && outcome.signal === Signal.trap;
    if (isAtBreak && !isReplay) this.broke = { position: machine.position, pc: machine.cpu.pc };
    if (outcome !== 'arrived' && outcome !== undefined) return outcome;
    return isStep && !machine.hasReached(until) ? 'stalled' : undefined;
  }

  /** Records how this run differs from the last. */
  private prepare(isStep: boolean): void {
    const { history, machine, broke } = this;
    const { state, cpu, bus } = machine;
    history.begin();
    const updateHooks = machine.hookPort.update();
    if (updateHooks) history.input({ apply: updateHooks, isEarly: true });
    const opcode = broke?.position === machine.position && broke.pc === cpu.pc ? bus.read(cpu.pc, 2) : undefined;
    // A call to the host is the debugger's to finish, and must not be lost to a resume.
    if (opcode !== undefined && opcode >> 8 === 0xbe && opcode !== SEMIHOSTING_CALL)
      history.input({ apply: () => this.skipBreak(), isEarly: true, halt: TRAP });
    this.broke = undefined;
    if (state.isStepping !== isStep)
      history.input({ apply: () => Object.assign(state, { isStepping: isStep }), isEarly: true });
  }

  private skipBreak(): void {
    const { cpu } = this.machine;
    cpu.words[PC] = cpu.pc + 2;
    cpu.words[Word.it] = advanceIt(cpu.get(Word.it));
  }

  private pinOf(pins: Pins, pin: number | undefined): MockPin | undefined {
    if (pin === undefined) return undefined;
    return {
      level: pins.level(pin),
      drive: (level) => this.input(() => pins.drive(pin, level)),
      listen: (listener) => void (listener ? pins.listeners.set(pin, listener) : pins.listeners.delete(pin)),
    };
  }

  private regionOf(memory: StoredMemory): MockRegion {
    const { storage } = this.machine;
    const { kind: type, start, size: length, sectorSize = length } = memory;
    const changed = (): void => {
      this.history.clear();
      storage.forgetCode();
    };
    return type === 'flash'
      ? { type, start, sectorSize, bytes: storage.bytesOf(memory), changed }
      : { type, start, length };
  }
}
