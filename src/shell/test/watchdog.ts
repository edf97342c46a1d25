import { capture } from '../../interp/runtime/dispatch.js';
import type { Eval, Result } from '../../interp/runtime/fiber.js';
import { wait } from '../../interp/runtime/fiber.js';
import { type Outcome, Unwinding } from '../../interp/values/completion.js';
import type { Shell } from '../shell.js';

export class DeadlineExceeded extends Unwinding {}

/** Gives evaluations a deadline that `catch` cannot intercept. When they nest, only the innermost deadline runs. */
export class Watchdog {
  private readonly running: AbortController[] = [];
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly shell: Shell,
    private readonly ms: number,
    /** Aborts every evaluation. */
    private readonly signal: AbortSignal,
  ) {}

  /** Rejects with an `Unwinding` if the work is cut short. */
  async watch<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T> {
    const controller = new AbortController();
    const end = (): void => this.abort(controller, this.signal.reason);
    this.signal.throwIfAborted();
    this.signal.addEventListener('abort', end);
    this.running.push(controller);
    this.restart();
    try {
      const result = await work(controller.signal);
      controller.signal.throwIfAborted();
      return result;
    } finally {
      this.signal.removeEventListener('abort', end);
      this.running.splice(this.running.indexOf(controller), 1);
      this.restart();
    }
  }

  /** Evaluates in the calling command's context, but with its own abort signal and deadline. */
  *evaluate(start: () => Result): Eval {
    const { interp } = this.shell;
    const place = interp.switchContext(interp);
    let outcome: Outcome = '';
    const run = (signal: AbortSignal): Promise<unknown> =>
      interp.run(function* (): Eval {
        interp.switchContext({ ...place, signal, coroutine: undefined });
        outcome = yield* capture(start);
        return '';
      }, signal);
    yield* wait(this.watch(run));
    return outcome;
  }

  restart(): void {
    clearTimeout(this.timer);
    const innermost = this.running.at(-1);
    const message = `did not end within ${this.ms} ms; see what it waits for, or raise --case-timeout`;
    this.timer = innermost && setTimeout(() => this.abort(innermost, new DeadlineExceeded(message)), this.ms);
  }

  private abort(controller: AbortController, reason: unknown): void {
    controller.abort(reason);
    // An action that never ends would keep its target's lock.
    this.shell.session.actions.cancel();
  }
}
