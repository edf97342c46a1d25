import { Signal } from '../../../backend/stop-event.js';
import type { Halt, Reversal, Triggers } from '../../mock-core.js';
import type { Machine, Moment } from '../machine.js';
import type { History } from './history.js';

const SLICE = 20_000;
/** A checkpoint is made this many moves before the end of a longer replay, since one step back is seldom the last. */
const MARGIN = 2000;
const NO_TRIGGERS: Triggers = { breakpoints: new Set(), watchpoints: [] };
const START: Halt = { kind: 'start' };

interface Hit extends Moment {
  readonly halt: Halt;
}

/** Goes backwards, by replaying from the checkpoints of a history. */
export class Reverser implements Reversal {
  constructor(
    private readonly machine: Machine,
    private readonly history: History,
  ) {}

  get isInPast(): boolean {
    return this.history.isInPast;
  }

  step(): Halt {
    const { position } = this.machine;
    if (position <= (this.history.start?.position ?? Infinity)) return START;
    this.seek({ position: position - 1, cycle: 0 }, false);
    return { kind: 'signal', signal: Signal.trap };
  }

  /** Searches the stretch since the last checkpoint, and ends at its last hit or else at its start. */
  run(triggers: Triggers): Halt | undefined {
    const { history, machine } = this;
    const end = machine.moment;
    if (!history.start || !history.rewindBefore(end)) return START;
    const { position, cycle } = machine.moment;
    const hit = triggers.breakpoints.size + triggers.watchpoints.length > 0 ? this.lastHit(end, triggers) : undefined;
    if (hit) this.seek(hit, true);
    else history.rewindBefore({ position, cycle: cycle + 0.5 });
    return hit?.halt;
  }

  private lastHit(end: Moment, triggers: Triggers): Hit | undefined {
    const { history, machine } = this;
    const onlyWatchpoints = { breakpoints: NO_TRIGGERS.breakpoints, watchpoints: triggers.watchpoints };
    let hit: Hit | undefined;
    machine.cache.setBreakpoints(triggers.breakpoints, true);
    // "Who overwrote this?" may be answered by DMA, or by the stacking of an interrupt.
    machine.bus.onWrite = (address, size) => machine.port.watch('write', address, size);
    while (!machine.hasReached(end)) {
      const { position } = machine;
      const isAtHit = hit?.halt.kind === 'breakpoint' && hit.position === position;
      const target = isAtHit ? { position: position + 1, cycle: 0 } : end;
      machine.port.watched = undefined;
      const halt = history.replay(target, isAtHit ? onlyWatchpoints : triggers, SLICE, true);
      const { watched } = machine.port;
      if (watched)
        hit = { position: machine.position - 1, cycle: 0, halt: { kind: 'watchpoint', watchpoint: watched } };
      if (typeof halt === 'object' && halt.kind === 'breakpoint' && !machine.hasReached(end))
        hit = { ...machine.moment, halt };
    }
    machine.bus.onWrite = undefined;
    return hit;
  }

  private seek(target: Moment, isWhole: boolean): void {
    const { history, machine } = this;
    const replayTo = (moment: Moment): void => {
      while (history.replay(moment, NO_TRIGGERS, SLICE, isWhole) !== 'arrived');
    };
    history.rewindBefore(target);
    if (target.position - machine.position > 2 * MARGIN) {
      replayTo({ position: target.position - MARGIN, cycle: 0 });
      history.addCheckpoint();
    }
    replayTo(target);
  }
}
