import { milliseconds, optional, string, toggle, word } from '../framework/params.js';
import { subcommand } from '../framework/record.js';

export const callCommands = [
  subcommand({
    name: 'call',
    summary:
      "Call the firmware's functions in a C expression, and return its value as `print` does. The registers are then as " +
      'before, also after a fault or a timeout. Of the breakpoints, only those with `-do` or `-log` act meanwhile',
    args: { expression: string('EXPR') },
    options: { timeout: optional(milliseconds()), hex: toggle() },
    needs: 'halted',
    example: 'pmem 0 call alarm_check(20)',
    async run({ core, session, signal }, { expression, timeout = session.timeoutMs, hex }) {
      const { evaluateWithCalls } = await import('../../device/debug/calls/call.js');
      const { readDatum } = await import('../../device/debug/variables/reading.js');
      const result = await evaluateWithCalls(core, expression, timeout, signal);
      return (await import('./variable-values.js')).viewed(await readDatum(result, { hex }));
    },
  }),
  subcommand({
    name: 'cmd return',
    summary:
      "Leave the selected frame's function at once, with the value of a C expression as its result, and stay halted in " +
      'its caller. A structure may also be a dict',
    args: { result: optional(word('EXPR', 'a value', (value) => value)) },
    takesDash: true,
    needs: 'halted',
    example: 'pmem 0 cmd return',
    async run({ core, signal }, { result }) {
      const input = result === undefined ? undefined : (await import('./variable-values.js')).inputOf(result);
      await (await import('../../device/debug/calls/return.js')).returnNow(core, input, signal);
    },
  }),
];
