import type { Bus } from '../bus.js';
import type { Clock } from '../clock.js';
import { type Cpu, PC, Word } from '../cpu/cpu.js';
import type { Exceptions } from '../cpu/exceptions.js';
import { BREAK, Fault } from '../cpu/faults.js';
import type { SpecialRegisters } from '../cpu/special-registers.js';
import type { SystemControl } from '../cpu/system-control.js';
import { FloatUnit } from '../float/float-unit.js';
import { Decoder } from '../thumb/decode.js';
import { RUNTIME } from '../thumb/runtime.js';
import type { CodeCache } from './code-cache.js';
import type { DataPort } from './data-port.js';
import { FlowGraph } from './flow-graph.js';
import { IdleProbe } from './idle-probe.js';
import type { Instruction, Region } from './instruction.js';
import { RegionSource } from './region-source.js';
import { Scope } from './scope.js';
import { StepCompiler } from './step-compiler.js';

/** A step takes about as long as two to this power of translated instructions. */
const STEP_COST_BITS = 5;
const MAX_FUEL = 1 << 24;
const MAX_TARGETS = 24;
/** A jump forward by no more than this many bytes is taken to stay within its block. */
const NEAR = 128;
/** How many instructions run between two looks for an idle loop: few after a find, and twice as many after each miss. */
const MIN_PROBE_GAP = 32;
const MAX_PROBE_GAP = 1 << 19;
/** Skipping fewer cycles does not pay for the look. */
const WORTHWHILE_SKIP = 1000;

interface Parts {
  readonly cpu: Cpu;
  readonly clock: Clock;
  readonly bus: Bus;
  readonly port: DataPort;
  readonly cache: CodeCache;
  readonly exceptions: Exceptions;
  readonly special: SpecialRegisters;
  readonly system: SystemControl;
}

/** Executes instructions: one by one at first, and in translated regions where they run often. The result is the same. */
export class Executor {
  /** How many more steps' worth it is to do before the host has a turn. */
  work = 0;
  /** How often a block is stepped before it is translated. */
  heatToTranslate = 200;
  /** Whether loops that only wait are skipped. */
  skipsIdleLoops = true;
  executed: Set<number> | undefined;
  private readonly decoder: Decoder;
  private readonly scope: Scope;
  private readonly steps: StepCompiler;
  private regionsMade = 0;
  private probeGap = MIN_PROBE_GAP;
  private untilProbe = MIN_PROBE_GAP;

  constructor(private readonly parts: Parts) {
    const { cpu, port, exceptions, special, system, bus } = parts;
    const { bytes } = bus.storage;
    this.decoder = new Decoder(cpu.model);
    this.scope = new Scope({
      ...{ ...RUNTIME, BREAK, Fault, port, exceptions, special, system, R: cpu.words, moved: port.words },
      ...{ single: new FloatUnit(cpu.words, false), double: new FloatUnit(cpu.words, true) },
      ...{
        bytes,
        view: new DataView(bytes.buffer),
        halves: new Uint16Array(bytes.buffer),
        words: new Int32Array(bytes.buffer),
      },
      ...{ readable: port.readable.entries, writable: port.writable.entries },
    });
    this.steps = new StepCompiler(cpu.model, this.decoder, this.scope);
  }

  /**
   * Runs until the clock's deadline, or until the work is done. `idle` is a loop that nothing inside the chip will end.
   * What an instruction throws comes out of here, with the pc at that instruction.
   */
  run(breakpoints: ReadonlySet<number>): 'breakpoint' | 'idle' | undefined {
    const { clock, cache, cpu } = this.parts;
    const { words } = cpu;
    let isBlockStart = false;
    let mustStep = false;
    let cameFrom: Region | undefined;
    do {
      const instruction = cache.fetch(words[PC] as number);
      if (instruction.isBreakpoint && breakpoints.has(instruction.address >>> 0)) return 'breakpoint';
      if (!mustStep && !instruction.isSlow && words[Word.it] === 0) {
        if (isBlockStart && !instruction.region && ++instruction.heat >= this.heatToTranslate)
          this.translate(instruction, cameFrom);
        const { region } = instruction;
        if (region && clock.deadline - clock.now >= region.cost && cache.mayRun(region)) {
          cameFrom = this.runRegions(region);
          mustStep = cameFrom === undefined;
          isBlockStart = true;
          continue;
        }
      }
      isBlockStart = this.step(instruction);
      mustStep = false;
      cameFrom = undefined;
    } while (clock.now < clock.deadline && this.work > 0 && this.untilProbe > 0);
    return this.untilProbe > 0 ? undefined : this.skipIfIdle();
  }

  /** Runs it, and the regions that follow it. Returns the last, unless the next instruction has to be stepped. */
  private runRegions(first: Region): Region | undefined {
    const { clock, cache, cpu } = this.parts;
    const { words } = cpu;
    const wanted = Math.min(this.work << STEP_COST_BITS, this.untilProbe, MAX_FUEL);
    const fuel = Math.min(clock.deadline - clock.now, Math.max(wanted, 0) + first.cost) | 0;
    let region = first;
    let left = region.run(fuel);
    while (left > 0 && words[Word.it] === 0) {
      const next = cache.readyRegionAt(words[PC] as number);
      if (next === undefined || next.cost > left) break;
      region = next;
      left = region.run(left);
    }
    const done = fuel - (left < 0 ? ~left : left);
    clock.now += done;
    this.untilProbe -= done;
    if (done > 0) this.work -= 1 + (done >> STEP_COST_BITS);
    return left < 0 ? undefined : region;
  }

  /** True if a region could well begin at the next instruction. */
  private step(instruction: Instruction): boolean {
    const { cpu, port, clock } = this.parts;
    const { words } = cpu;
    const { address } = instruction;
    const it = words[Word.it] as number;
    if (!instruction.step || instruction.it !== it) {
      instruction.step = this.steps.stepFor(instruction.opcode, it);
      instruction.it = it;
      this.executed?.add(address >>> 0);
    }
    const { step } = instruction;
    words[PC] = address + instruction.size;
    port.wasSlow = step.isSystem;
    port.wasUnaligned = false;
    try {
      step.run(address, step.numbers);
    } catch (thrown) {
      words[PC] = address;
      words[Word.it] = it;
      throw thrown;
    }
    clock.now++;
    this.work--;
    this.untilProbe--;
    const next = words[PC] as number;
    instruction.isSlow = port.wasSlow;
    if (port.wasUnaligned && !instruction.isUnaligned) {
      instruction.isUnaligned = true;
      this.parts.cache.dropRegionsWith(instruction);
    }
    if (step.isIndirect) {
      instruction.targets ??= [];
      if (instruction.targets.length < MAX_TARGETS && !instruction.targets.includes(next))
        instruction.targets.push(next);
    }
    return port.wasSlow || step.isIndirect || next <= address || next > address + NEAR;
  }

  /** A region that keeps ending at code which it did not know of is made again, with that code in it. */
  private translate(hot: Instruction, cameFrom: Region | undefined): void {
    const { cpu, cache } = this.parts;
    if (!hot.step || hot.isBreakpoint) return;
    const entry = cameFrom?.unknown.has(hot.address) ? cameFrom.entry : hot;
    const graph = new FlowGraph(cpu.model, this.decoder, cache, entry);
    const { text, cost } = new RegionSource(graph.entry);
    const run = this.scope.compile<Region['run']>('fuel', text);
    cache.add({
      run,
      cost,
      entry,
      age: entry.region?.age ?? this.regionsMade++,
      instructions: [...graph.instructions],
      unknown: graph.unknown,
      version: -1,
    });
    hot.heat = 0;
  }

  private skipIfIdle(): 'idle' | undefined {
    const { cpu, bus, port, clock, cache } = this.parts;
    if (clock.now >= clock.deadline) return undefined;
    const probe = new IdleProbe(cpu, bus);
    let verdict: ReturnType<IdleProbe['verdict']> = this.skipsIdleLoops ? undefined : 'busy';
    this.probeGap = Math.min(2 * this.probeGap, MAX_PROBE_GAP);
    port.probe = probe;
    try {
      while (!verdict && clock.now < clock.deadline) {
        const instruction = cache.fetch(cpu.get(PC));
        if (instruction.isBreakpoint) break;
        this.step(instruction);
        verdict = probe.verdict();
      }
    } finally {
      port.probe = undefined;
      this.untilProbe = this.probeGap;
    }
    if (verdict !== 'idle') return undefined;
    const time = Math.max(Math.min(clock.deadline, probe.steadyUntil) - clock.now, 0);
    if (time >= WORTHWHILE_SKIP) this.untilProbe = this.probeGap = MIN_PROBE_GAP;
    if (time === Infinity) return 'idle';
    clock.now += time - (time % probe.length);
    return undefined;
  }
}
