import { withoutYielding } from '../builtins/language/coroutines.js';
import type { Interp } from '../interp.js';
import { budget, yieldToEventLoop } from '../runtime/driver.js';
import { type Eval, settle } from '../runtime/fiber.js';
import type { Channel } from './channel.js';
import { DIRECTIONS, type Direction } from './driver.js';
import { perHost } from './per-host.js';
import { afterPolling, delay, Notifier, raceInScope, waitForAny } from './waiting.js';

/** Work that the event loop does in an interpreter, at its global level. It reports its own errors. */
export interface Callback {
  readonly interp: Interp;
  run(): Eval<void>;
}

interface Timer extends Callback {
  /** By `performance.now()`. */
  readonly due: number;
}

/** A callback for whenever a channel is ready. */
export interface Watch extends Callback {
  readonly channel: Channel;
  readonly direction: Direction;
}

/** Runs `start` in `target` at its global level, as part of what `runner` is evaluating. It cannot yield. */
export function* atGlobalLevel<T>(runner: Interp, target: Interp, start: () => Eval<T>): Eval<T> {
  const { running, calls, coroutine } = target;
  const outer = target.switchContext({
    frame: target.globalFrame,
    running,
    calls,
    coroutine,
    signal: runner.signal,
    origin: runner.origin,
  });
  try {
    return yield* withoutYielding(target, start());
  } finally {
    target.switchContext(outer);
  }
}

/** Tcl's event loop. Its events run only while a script, or an idle console, asks for them. */
class EventQueue {
  /** Notified whenever there may be something new to do or to wait for. */
  readonly change = new Notifier();
  readonly idlers = new Set<Callback>();
  /** Latest first, so that the next is taken off the end. */
  private readonly timers: Timer[] = [];
  private readonly watches = new Set<Watch>();
  /** The watches that were found ready and have not run yet. */
  private ready: Watch[] = [];
  private timersAreNext = false;

  /** How many timers are due later than `due`. */
  private countAfter(due: number): number {
    let [low, high] = [0, this.timers.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((this.timers[middle] as Timer).due > due) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  addTimer(timer: Timer): void {
    this.timers.splice(this.countAfter(timer.due), 0, timer);
    this.change.notify();
  }

  addIdler(idler: Callback): void {
    this.idlers.add(idler);
    this.change.notify();
  }

  cancel(callback: Callback | Timer): void {
    if (!('due' in callback)) this.idlers.delete(callback);
    else {
      const position = this.timers.indexOf(callback, this.countAfter(callback.due));
      if (position >= 0) this.timers.splice(position, 1);
    }
  }

  watchesOf(channel: Channel): Watch[] {
    return [...this.watches].filter((watch) => watch.channel === channel);
  }

  *watch(watch: Watch): Eval<void> {
    this.watches.add(watch);
    this.change.notify();
    yield* this.tellDriver(watch.channel);
  }

  *unwatch(watch: Watch): Eval<void> {
    if (!this.watches.delete(watch)) return;
    this.change.notify();
    yield* this.tellDriver(watch.channel);
  }

  private *tellDriver(channel: Channel): Eval<void> {
    const isWatched = (direction: Direction): boolean =>
      this.watchesOf(channel).some((watch) => watch.direction === direction);
    yield* settle(channel.driver.watch?.(DIRECTIONS.filter(isWatched)));
  }

  /** Runs a watch now, unless it has been removed. */
  *fire(runner: Interp, watch: Watch): Eval<void> {
    if (this.watches.has(watch)) yield* atGlobalLevel(runner, watch.interp, () => watch.run());
  }

  private msToNextTimer(): number {
    return (this.timers.at(-1)?.due ?? Infinity) - performance.now();
  }

  private readyWatches(): Watch[] {
    return [...this.watches].filter(({ channel, direction }) => channel.isReady(direction));
  }

  get hasWork(): boolean {
    return this.idlers.size > 0 || this.msToNextTimer() <= 0 || this.readyWatches().length > 0;
  }

  private channelWakers(signal: AbortSignal): Promise<unknown>[] {
    return [...this.watches]
      .filter(({ channel, direction }) => !channel.isReady(direction))
      .map(({ channel, direction }) => channel.driver.whenReady(direction, signal));
  }

  /** Promises of which one resolves when there may be work. */
  wakers(signal: AbortSignal): Promise<unknown>[] {
    return [this.change.next(signal), delay(this.msToNextTimer(), signal), ...this.channelWakers(signal)];
  }

  private *runTimers(runner: Interp): Eval<void> {
    // A timer that one of these sets is due later than this, and so has to wait for the next round.
    const now = performance.now();
    for (let timer = this.timers.at(-1); timer && timer.due < now; timer = this.timers.at(-1)) {
      const due = this.timers.pop() as Timer;
      yield* atGlobalLevel(runner, due.interp, () => due.run());
    }
  }

  /** Runs the idle callbacks that there are now. Returns whether there were any. */
  *runIdlers(runner: Interp): Eval<boolean> {
    const idlers = [...this.idlers];
    for (const idler of idlers)
      if (this.idlers.delete(idler)) yield* atGlobalLevel(runner, idler.interp, () => idler.run());
    return idlers.length > 0;
  }

  /** Serves one channel, or else the due timers, or else the idle callbacks. Returns whether there was anything. */
  *runOne(runner: Interp): Eval<boolean> {
    if (--budget.left <= 0) yield* yieldToEventLoop();
    if (this.ready.length === 0 && !this.timersAreNext) {
      if ([...this.watches].some(({ channel, direction }) => !channel.isReady(direction)))
        yield* waitForAny((signal) => [afterPolling(), Promise.all(this.channelWakers(signal))]);
      // The latest goes first, as in tclsh.
      this.ready = this.readyWatches().reverse();
      this.timersAreNext = this.msToNextTimer() <= 0;
    }
    const watch = this.ready.shift();
    if (watch) {
      if (watch.channel.isReady(watch.direction)) yield* this.fire(runner, watch);
    } else if (this.timersAreNext) {
      this.timersAreNext = false;
      yield* this.runTimers(runner);
    } else return yield* this.runIdlers(runner);
    return true;
  }

  /** Serves events, and waits for more, until `isDone`. Whatever makes that true must notify `change`. */
  *runUntil(runner: Interp, isDone: () => boolean): Eval<void> {
    while (!isDone())
      if (!(yield* this.runOne(runner)) && !isDone() && !this.hasWork)
        yield* waitForAny((signal) => this.wakers(signal));
  }
}

export const eventQueue = perHost(() => new EventQueue());

/** For an idle console: resolves when an event is due, or when `signal` aborts. Until then it keeps Node running. */
export async function whenEventIsDue(interp: Interp, signal: AbortSignal): Promise<void> {
  const queue = eventQueue(interp);
  while (!queue.hasWork && !signal.aborted) await raceInScope((scope) => queue.wakers(scope), signal);
}

/** For an idle console: serves the next event that is due, if there is one. */
export function* runDueEvents(interp: Interp): Eval {
  yield* eventQueue(interp).runOne(interp);
  return '';
}
