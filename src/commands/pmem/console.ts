import { printableLines } from '../../device/common/errors.js';
import type { Connection } from '../../device/session/connection.js';
import { compileRegexp } from '../../interp/regexp/index.js';
import { groupsOf, noMatch } from '../framework/expecting.js';
import { count, location, milliseconds, optional, string } from '../framework/params.js';
import { type CoreCall, subcommand, withView } from '../framework/record.js';

/** Output on a line of its own may arrive this long after the stop. */
const LATE_OUTPUT_MS = 200;

/** Why the firmware will print no more, if it will not. */
function endOf({ cores, target }: Connection): string | undefined {
  const stop = cores
    .map(({ control }) => control.stop)
    .find((each) => each?.reason === 'exit' || each?.reason === 'fault');
  if (!stop || target.control.visibleState === 'RUNNING') return undefined;
  if (stop.reason === 'fault') return 'the core has stopped for a fault, so see "fault"';
  return `the firmware has exited${stop.code === undefined ? '' : ` with code ${stop.code}`}, so see "why"`;
}

async function adviceFor({ core: { control, firmware }, connection }: CoreCall): Promise<string> {
  if (control.state !== 'RUNNING') return 'the core is not running, so try "cmd run"';
  const { RTT_SYMBOL } = await import('../../device/services/rtt.js');
  const isUnheard = !connection.rtt && firmware?.symbols.matching(RTT_SYMBOL).length;
  return isUnheard ? 'the firmware has RTT, so try "rtt start"' : 'check the pattern, or raise -timeout';
}

export const consoleCommands = [
  subcommand({
    name: 'output',
    summary: 'Take what the target has printed and nobody has read yet',
    needs: 'nothing',
    example: 'pmem 0 output',
    async run({ connection }) {
      await connection.target.control.settledState();
      await connection.rtt?.poll();
      const printed = connection.output.take();
      return withView(printed, () => printableLines(printed).replace(/\n$/, ''));
    },
  }),
  subcommand({
    name: 'expect',
    summary:
      'Wait until the target prints a match, take its output up to there, and return a list of the match and its groups',
    args: { pattern: string('REGEXP') },
    options: { timeout: optional(milliseconds()) },
    needs: 'nothing',
    example: 'pmem 0 rtt start; pmem 0 cmd run; pmem 0 expect {temperature (\\d+) }',
    async run(call, { pattern, timeout = call.session.timeoutMs }) {
      const { connection, signal } = call;
      const {
        output,
        lock,
        target: { control },
      } = connection;
      const regexp = compileRegexp(pattern);
      if (control.state !== 'RUNNING') await connection.rtt?.poll();
      const look = (): ReturnType<typeof regexp.match> => {
        const found = regexp.match(output.text, 0);
        if (!found) control.throwIfFailed();
        return found;
      };
      const { clock } = output.changes;
      const deadline = clock.now() + timeout;
      const found = await lock.releaseWhile(output.changes.until(() => look() ?? endOf(connection), timeout, signal));
      const end = typeof found === 'string' ? found : undefined;
      if (end) {
        await connection.rtt?.poll();
        const left = Math.max(0, Math.min(LATE_OUTPUT_MS, deadline - clock.now()));
        await lock.releaseWhile(output.changes.until(look, left, signal));
      }
      // Again, since a breakpoint's script may have read the text meanwhile.
      const match = look();
      if (match) {
        output.take(match.end);
        return groupsOf(match);
      }
      control.throwIfFailed();
      throw noMatch(pattern, end ? undefined : timeout, output.text, end ?? (await adviceFor(call)));
    },
  }),
  subcommand({
    name: 'send',
    summary: "Give text to the target's console, as UTF-8. No newline is added",
    args: { text: string('TEXT') },
    needs: 'link',
    isPerTarget: true,
    example: 'pmem 0 send "help\\n"',
    run: ({ connection }, { text }) => connection.send(Buffer.from(text)),
  }),
  subcommand({
    name: 'rtt start',
    summary:
      "Join RTT channel 0 to the target's console, or return any other as a binary Tcl channel. LOC is the control block, by default `_SEGGER_RTT`",
    args: { address: optional(location()) },
    options: { channel: optional(count('N', 0, 255), 0) },
    needs: 'pause',
    isPerTarget: true,
    example: 'pmem 0 rtt start 0x100',
    run: async (call, { address, channel }) =>
      channel === 0
        ? call.connection.startRtt(call.core, address, call.signal)
        : (await import('./rtt-channel.js')).openRttChannel(call, channel, address),
  }),
  subcommand({
    name: 'rtt stop',
    summary: 'Take what RTT still holds, and stop polling all of its channels',
    needs: 'nothing',
    isPerTarget: true,
    example: 'pmem 0 rtt stop',
    run: ({ connection }) => connection.rttChannels.finish(),
  }),
];
