import { DeviceError, quote } from '../device/common/errors.js';
import { MAX_UNREAD_CHARACTERS } from '../device/services/console/output.js';
import type { Channel } from '../interp/io/channel.js';
import { ChannelTable, transfer } from '../interp/io/channel-table.js';
import { delay, waitForAny } from '../interp/io/waiting.js';
import { compileRegexp } from '../interp/regexp/index.js';
import { type Eval, settle } from '../interp/runtime/fiber.js';
import { TclError } from '../interp/values/completion.js';
import type { Value } from '../interp/values/value.js';
import { groupsOf, noMatch } from './framework/expecting.js';
import type { SessionCall } from './framework/record.js';

/** Matches against what the channel has read ahead, so that the rest stays there for `gets`, `read` or another try. */
function* expect(channel: Channel, name: string, pattern: string, timeoutMs: number): Eval<Value> {
  const regexp = compileRegexp(pattern);
  const deadline = performance.now() + timeoutMs;
  for (let isLast = false, isFirst = true; ; isFirst = false) {
    const text = channel.input.peekCharacters(channel.isAtEof);
    const match = regexp.match(text, 0);
    if (match) {
      yield* settle(channel.read(match.end));
      return groupsOf(match);
    }
    if (channel.isAtEof && !isFirst)
      throw new DeviceError(
        'STATE',
        `${quote(name)} ended before anything matched ${quote(pattern)}; read what it holds`,
      );
    if (isLast) throw noMatch(pattern, timeoutMs, text, 'check the pattern, or raise -timeout');
    if (text.length > MAX_UNREAD_CHARACTERS) yield* settle(channel.read(text.length - MAX_UNREAD_CHARACTERS));
    const left = deadline - performance.now();
    isLast = left <= 0;
    const { length } = channel.input;
    yield* settle(transfer(channel, name, 'reading', () => channel.readAhead()));
    if (channel.input.length > length || channel.isAtEof || isLast) continue;
    yield* waitForAny((signal) => [channel.driver.whenReady('read', signal), delay(left, signal)]);
  }
}

export async function expectOnChannel(
  { interp, signal }: SessionCall,
  name: string,
  pattern: string,
  timeoutMs: number,
): Promise<Value> {
  const channel = interp.service(ChannelTable).get(name, 'read');
  const outcome = await interp.run(() => expect(channel, name, pattern, timeoutMs), signal);
  if (outcome instanceof TclError) throw outcome;
  return outcome;
}
