import type { Triggers } from '../../mock-core.js';
import type { SavedState } from '../history/saved-state.js';
import { type Machine, type Moment, NEVER } from '../machine.js';

/** More RAM than this is not worth copying on the chance that it is needed. */
const MAX_SNAPSHOT_BYTES = 2 ** 20;
const NO_TRIGGERS: Triggers = { breakpoints: new Set(), watchpoints: [] };

/** A machine as it once was, but for its flash. */
export interface Snapshot {
  readonly state: SavedState;
  readonly ram: readonly (readonly [address: number, bytes: Uint8Array])[];
}

export function takeSnapshot(machine: Machine): Snapshot | undefined {
  const { storage } = machine;
  const memories = storage.memories.filter(({ kind, mirrorOf }) => kind === 'ram' && mirrorOf === undefined);
  if (memories.reduce((total, { size }) => total + size, 0) > MAX_SNAPSHOT_BYTES) return undefined;
  return { state: machine.save(), ram: memories.map((memory) => [memory.start, storage.bytesOf(memory).slice()]) };
}

/** For use within `trial`. */
export function goToSnapshot(machine: Machine, { state, ram }: Snapshot): void {
  for (const [address, bytes] of ram) machine.bus.program(address, bytes);
  machine.restore(state);
  machine.settle();
}

/** Lets `experiment` run the machine, and then puts everything back. Trials may be nested. */
export function trial<T>(machine: Machine, experiment: () => T): T {
  const { storage, haltAtNanos } = machine;
  const { saved } = storage;
  const state = machine.save();
  const pages = new Map();
  storage.saved = pages;
  machine.haltAtNanos = Infinity;
  machine.port.writable.clear();
  try {
    return experiment();
  } finally {
    storage.restore(pages);
    storage.saved = saved;
    machine.haltAtNanos = haltAtNanos;
    machine.restore(state);
  }
}

/** False if it stopped short of the moment. */
export function runFreely(machine: Machine, work: number, until: Moment = NEVER): boolean {
  machine.executor.work = work;
  return machine.run(until, NO_TRIGGERS) === 'arrived';
}

/** The addresses of the next instructions, with no interrupt between them. */
export function pathAhead(machine: Machine, length: number): string {
  const path: number[] = [];
  machine.state.isStepping = true;
  while (path.length < length && runFreely(machine, length, { position: machine.position + 1, cycle: 0 }))
    path.push(machine.cpu.pc);
  return path.join();
}
