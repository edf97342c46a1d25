import type { Connection } from './connection.js';

/** A breakpoint's condition or script, or a mock's hook, while it is being evaluated. */
export interface RunningAction {
  readonly connection: Connection;
  /** A breakpoint's action holds the lock. A hook does not: it runs in the middle of an instruction. */
  readonly kind: 'breakpoint' | 'hook';
  cancel(): void;
}

export class RunningActions {
  private readonly running = new Set<RunningAction>();

  async run<T>(action: RunningAction, evaluate: () => Promise<T>): Promise<T> {
    this.running.add(action);
    try {
      return await evaluate();
    } finally {
      this.running.delete(action);
    }
  }

  has(action: RunningAction | undefined): action is RunningAction {
    return action !== undefined && this.running.has(action);
  }

  /** Whether a breakpoint's action holds this connection's lock. */
  holdsLockOf(connection: Connection): boolean {
    return [...this.running].some((action) => action.connection === connection && action.kind === 'breakpoint');
  }

  /** Cancels those of one connection, or all. */
  cancel(connection?: Connection): void {
    for (const action of this.running) if (!connection || action.connection === connection) action.cancel();
  }
}
