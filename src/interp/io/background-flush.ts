import type { Interp } from '../interp.js';
import { type Eval, settle } from '../runtime/fiber.js';
import { BackgroundErrors } from './background-errors.js';
import type { Channel } from './channel.js';
import type { Io } from './driver.js';
import { eventQueue, type Watch } from './events.js';
import { asTclError } from './posix.js';

class Flush implements Watch {
  readonly direction = 'write';

  constructor(
    readonly interp: Interp,
    readonly channel: Channel,
  ) {}

  *run(): Eval<void> {
    const { interp, channel } = this;
    yield* this.reporting(() => channel.flush());
    if (channel.isFlushing) return;
    yield* eventQueue(interp).unwatch(this);
    if (channel.refCount === 0 && !channel.isClosed) yield* this.reporting(() => channel.close());
  }

  private *reporting(work: () => Io<undefined>): Eval<void> {
    const doing = `error flushing "${this.channel.name}"`;
    try {
      yield* settle(work());
    } catch (thrown) {
      const error = asTclError(doing, thrown);
      if (this.channel.refCount > 0) this.channel.unreported = thrown;
      else this.interp.service(BackgroundErrors).report(error);
    }
  }
}

/**
 * Leaves to the event loop what a non-blocking channel's driver would not take. Closes the channel afterwards if it is
 * unreferenced.
 */
export function* flushInBackground(interp: Interp, channel: Channel): Eval<void> {
  const queue = eventQueue(interp);
  if (!queue.watchesOf(channel).some((watch) => watch instanceof Flush)) yield* queue.watch(new Flush(interp, channel));
}
