import { Interrupted } from '../../interp/values/completion.js';
import type { Target } from '../target/target.js';

/** A hook is a mock's on-read or on-write. */
export type ActionKind = 'breakpoint' | 'hook';

/** The conditions, scripts and hooks that are being evaluated. Each is known by the signal that it runs under. */
export class RunningActions {
  private readonly running = new Map<AbortSignal, { target: Target; kind: ActionKind; controller: AbortController }>();

  async run<T>(target: Target, kind: ActionKind, action: (signal: AbortSignal) => Promise<T>): Promise<T> {
    const controller = new AbortController();
    this.running.set(controller.signal, { target, kind, controller });
    try {
      return await action(controller.signal);
    } finally {
      this.running.delete(controller.signal);
    }
  }

  has(signal: AbortSignal): boolean {
    return this.running.has(signal);
  }

  /** A hook has no turn: it runs in the middle of an instruction, whatever command has set the core going. */
  isHookOf(signal: AbortSignal, target: Target): boolean {
    const action = this.running.get(signal);
    return action?.kind === 'hook' && action.target === target;
  }

  /**
   * An action runs in its target's turn, so its commands need none. Nor may they wait for a turn that another
   * target's action has, as that one could be waiting for theirs.
   */
  shareTurn(signal: AbortSignal, target: Target): boolean {
    return (
      this.has(signal) &&
      [...this.running.values()].some((action) => action.target === target && action.kind === 'breakpoint')
    );
  }

  /** Interrupts those of one target, or all. */
  cancel(target?: Target): void {
    for (const action of this.running.values())
      if (!target || action.target === target) action.controller.abort(new Interrupted());
  }
}
