import type { Interp } from '../../interp.js';
import { runHandler } from '../../io/background-errors.js';
import type { Channel } from '../../io/channel.js';
import { ChannelTable } from '../../io/channel-table.js';
import type { Direction } from '../../io/driver.js';
import { eventQueue, type Watch } from '../../io/events.js';
import { type Builtin, command } from '../../runtime/command.js';
import type { Eval } from '../../runtime/fiber.js';
import { choose } from '../../values/choice.js';
import { TclError } from '../../values/completion.js';
import { text, type Value } from '../../values/value.js';

class ScriptWatch implements Watch {
  constructor(
    readonly interp: Interp,
    readonly channel: Channel,
    readonly direction: Direction,
    public script: Value,
  ) {}

  *run(): Eval<void> {
    // A handler that fails would fail again at once, for ever.
    if (yield* runHandler(this.interp, this.script)) return;
    const current = findWatch(this.interp, this.channel, this.direction);
    if (current) yield* eventQueue(this.interp).unwatch(current);
  }
}

function findWatch(interp: Interp, channel: Channel, direction: Direction): ScriptWatch | undefined {
  return eventQueue(interp)
    .watchesOf(channel)
    .filter((each) => each instanceof ScriptWatch)
    .find((each) => each.interp === interp && each.direction === direction);
}

export function fileEventCommand(name: string): Builtin {
  return command(name, 'channelId event ?script?', function* (interp, [id, event, script]) {
    const eventName = choose(event, ['readable', 'writable'], 'event name');
    const direction = eventName === 'readable' ? 'read' : 'write';
    const channel = interp.service(ChannelTable).get(id);
    if (!channel.directions.has(direction)) throw new TclError(`channel is not ${eventName}`);
    const queue = eventQueue(interp);
    const watch = findWatch(interp, channel, direction);
    if (script === undefined) return watch?.script ?? '';
    if (text(script) === '') {
      if (watch) yield* queue.unwatch(watch);
    } else if (watch) watch.script = script;
    else yield* queue.watch(new ScriptWatch(interp, channel, direction, script));
    return '';
  });
}
