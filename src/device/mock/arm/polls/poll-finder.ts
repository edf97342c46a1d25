import type { Hooks } from '../../hooks.js';
import type { Poll } from '../../mock-core.js';
import type { Peripherals } from '../chips/chip.js';
import type { Machine, Moment } from '../machine.js';
import { laneOf } from '../memory.js';
import { awaitedBits } from './awaited-bits.js';
import { goToSnapshot, pathAhead, runFreely, type Snapshot, takeSnapshot, trial } from './trial.js';

/** An instruction that reads a register this often in a row may be polling it. */
const READS_IN_A_POLL = 3;
/** A loop that also writes to peripherals counts only if it has at most so many instructions. */
const SHORT_LOOP = 200;
const PATH_LENGTH = 100;
/** In steps' worth: enough for a loop that has a delay in it. */
const SURVEY_WORK = 50_000;
const MAX_READS_SURVEYED = 40;
const MAX_SNAPSHOTS_KEPT = 8;
const MAX_SNAPSHOTS_TAKEN = 200;
const MAX_SNAPSHOTS_PER_READER = 3;
const GENERAL_REGISTERS = 13;
const NO_ADDRESSES: ReadonlySet<number> = Object.freeze(new Set<number>());

/** One read of a register that nothing models. */
interface Read extends Moment {
  /** Tells apart the pairs of an instruction and an address. */
  readonly reader: string;
  readonly address: number;
  readonly size: number;
  readonly value: number;
  /** How many writes to peripherals came before it. */
  readonly writes: number;
}

/** Of those whose reader has been going round a loop, the last read by each. */
function repeatedReads(reads: readonly Read[]): Read[] {
  const repeated = reads.filter((read, index) => {
    const earlier = reads.slice(0, index).filter(({ reader }) => reader === read.reader);
    const first = earlier.at(1 - READS_IN_A_POLL);
    const isShort = first && read.position - first.position <= (READS_IN_A_POLL - 1) * SHORT_LOOP;
    return first?.writes === read.writes || isShort;
  });
  return [...new Map(repeated.toReversed().map((read) => [read.reader, read])).values()].reverse();
}

/**
 * Finds out what firmware is waiting for, by running it on trial with other values in the register. Drivers often give
 * up and stop in an error handler, so it also keeps the machine as it was in the last few loops that might be polls.
 */
export class PollFinder {
  private snapshots: Snapshot[] = [];
  private readonly timesTaken = new Map<string, number>();
  private streak = { pc: 0, address: 0, reads: 0 };
  private writes = 0;
  /** Set during a trial, in which it gives the value of each read. */
  private onTrialRead: ((read: Read) => number) | undefined;

  constructor(
    private readonly hooks: Hooks,
    private readonly machineOf: () => Machine,
  ) {}

  /** The same peripherals, with this looking on. */
  watch(watched: Peripherals): Peripherals & { readonly watched: Peripherals } {
    return {
      watched,
      read: (address, size) => {
        const stored = watched.read(address, size);
        if (this.onTrialRead) return this.readOnTrial(watched, address, size, stored);
        if (stored !== undefined && watched.isUnmodelled?.(address)) this.countRead(address);
        return stored;
      },
      write: (address, size, value) => {
        this.writes++;
        this.streak.reads = 0;
        return watched.write(address, size, value);
      },
      steadyUntil: (address) => {
        // Skipping a loop would hide its reads. It takes the same course either way.
        const isKnown = !this.onTrialRead && (this.streak.reads >= READS_IN_A_POLL || this.streak.address !== address);
        return !isKnown && watched.isUnmodelled?.(address) ? 0 : (watched.steadyUntil?.(address) ?? 0);
      },
    };
  }

  forget(): void {
    this.snapshots = [];
    this.timesTaken.clear();
  }

  /** The poll that is going on, or else the latest that the firmware gave up. The machine is left as it was. */
  find(): Poll | undefined {
    const machine = this.machineOf();
    return this.hooks.suspended(() => {
      for (const snapshot of [undefined, ...this.snapshots.toReversed()]) {
        const poll = trial(machine, () => {
          if (snapshot) goToSnapshot(machine, snapshot);
          return this.findAhead(machine);
        });
        if (poll) return { ...poll, isOver: snapshot !== undefined };
      }
      return undefined;
    });
  }

  private countRead(address: number): void {
    const machine = this.machineOf();
    const { pc } = machine.cpu;
    if (this.streak.pc !== pc || this.streak.address !== address) this.streak = { pc, address, reads: 0 };
    if (++this.streak.reads !== READS_IN_A_POLL || this.timesTaken.size >= MAX_SNAPSHOTS_TAKEN) return;
    const times = this.timesTaken.get(`${pc} ${address}`) ?? 0;
    if (times >= MAX_SNAPSHOTS_PER_READER) return;
    this.timesTaken.set(`${pc} ${address}`, times + 1);
    // A timer rings between two instructions.
    machine.clock.createTimer(() => this.keepSnapshot(machine)).setAfter(1);
  }

  private keepSnapshot(machine: Machine): void {
    const snapshot = this.onTrialRead ? undefined : takeSnapshot(machine);
    if (snapshot) this.snapshots = [...this.snapshots, snapshot].slice(-MAX_SNAPSHOTS_KEPT);
  }

  /** No script runs in a trial, so a hook gives its last answer again. */
  private readOnTrial(watched: Peripherals, address: number, size: number, stored?: number): number | undefined {
    const { cpu, moment } = this.machineOf();
    const answer = this.hooks.readers.has(address) ? this.hooks.lastAnswers.get(address) : undefined;
    const value = answer === undefined ? stored : laneOf(answer, 0, size);
    if (value === undefined || stored === undefined || !watched.isUnmodelled?.(address)) return value;
    return this.onTrialRead?.({
      ...moment,
      reader: `${cpu.pc} ${address}`,
      address,
      size,
      value,
      writes: this.writes,
    });
  }

  private findAhead(machine: Machine): Omit<Poll, 'isOver'> | undefined {
    const reads: Read[] = [];
    Object.assign(machine.hookPort, { reads: NO_ADDRESSES, writes: NO_ADDRESSES });
    machine.hookPort.answers.clear();
    machine.state.isStepping = false;
    try {
      this.onTrialRead = (read) => {
        if (reads.push(read) >= MAX_READS_SURVEYED) machine.executor.work = 0;
        return read.value;
      };
      trial(machine, () => runFreely(machine, SURVEY_WORK));
      for (const read of repeatedReads(reads)) {
        const poll = trial(machine, () => this.examine(machine, read));
        if (poll) return poll;
      }
      return undefined;
    } finally {
      this.onTrialRead = undefined;
    }
  }

  private examine(machine: Machine, read: Read): Omit<Poll, 'isOver'> | undefined {
    const { address, size, value } = read;
    const pathWith = (tried: number): string => {
      this.onTrialRead = (each) => (each.address === address ? tried : each.value);
      return trial(machine, () => pathAhead(machine, PATH_LENGTH));
    };
    this.onTrialRead = (each) => each.value;
    if (!runFreely(machine, 4 * SURVEY_WORK, read)) return undefined;
    const usual = pathWith(value);
    const constants = [...machine.cpu.words.subarray(0, GENERAL_REGISTERS)];
    const bits = awaitedBits(value, size, constants, (tried) => pathWith(tried) !== usual);
    return bits && { ...bits, address, size, value, pc: machine.cpu.pc };
  }
}
